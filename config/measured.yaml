# Public measurements: snakemake --cores all --configfile config/measured.yaml
studies: []

datasets:
  # A hammer test on a beam, filmed at 15 kHz by Zaletelj, Gorjup and Slavič (MIT licence).
  measured_beam:
    displacements:
      file: results/downloads/camera-beam/displacements_lk.npy
      header: results/downloads/camera-beam/camera.cih
    force: { file: results/downloads/camera-beam/camera.lvm }
    # Another hit, because the accelerometer clips in the one that was filmed.
    accelerometers: { file: results/downloads/camera-beam/acceleration.lvm }
    band: [0, 5000]
    modal: { band: [100, 5000], order: 60 }
  # FRFs of a dam from 1993, in the repository murmlgrmpf/uff (BSD licence).
  dam:
    file: results/downloads/dam/dam0.unv

# Each file is copied from the folder in PRANK_DATA if that is set, and downloaded otherwise.
downloads:
  camera-beam/displacements_lk.npy:
    url: https://raw.githubusercontent.com/ladisk/ImageBasedModalAnalysisTutorial/79bdda521d30f219305720827de0dc8ce15de8b7/data/displacements_lk.npy
    sha256: 17480a55c40f4e083a8f200ce8805eeae3acf54d3683e572c1e3a434d07ec80f
  camera-beam/camera.cih:
    url: https://raw.githubusercontent.com/ladisk/ImageBasedModalAnalysisTutorial/79bdda521d30f219305720827de0dc8ce15de8b7/data/camera.cih
    sha256: cd4da0c7f03553658518fae22ce4593bc071a8b1facf2c4478322ba412dde0b9
  camera-beam/camera.lvm:
    url: https://raw.githubusercontent.com/ladisk/ImageBasedModalAnalysisTutorial/79bdda521d30f219305720827de0dc8ce15de8b7/data/camera.lvm
    sha256: 1123f53dbba25c02837b39da5e25fdf3ef23fe8361afff366fb4afdda8ae473a
  camera-beam/acceleration.lvm:
    url: https://raw.githubusercontent.com/ladisk/ImageBasedModalAnalysisTutorial/79bdda521d30f219305720827de0dc8ce15de8b7/data/acceleration.lvm
    sha256: 9f4d997c5aadd2835f62aeb8b3b06d8f67352ea525ba02d50f50be915585d167
  dam/dam0.unv:
    url: https://raw.githubusercontent.com/murmlgrmpf/uff/6bc99f165d746a723edf7c96650f9b8ff82dc57e/dam0.unv
    sha256: a6804cdaba22520c23f1417073414acb85903e80f96114c6ebfcf3dfd6c5fbc7
