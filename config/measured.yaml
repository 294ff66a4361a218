# Public measurements: snakemake --cores all --configfile config/measured.yaml
studies: []

datasets:
  # A hammer test on a beam, filmed at 15 kHz by Zaletelj, Gorjup and Slavič (MIT licence).
  measured_beam:
    displacements:
      file: results/downloads/camera-beam/displacements_lk.npy
      header: results/downloads/camera-beam/camera.cih
      direction: vertical
      unit: m
    force: { file: results/downloads/camera-beam/camera.lvm }
    # Another hit, because the accelerometer clips in the one that was filmed.
    accelerometers: { file: results/downloads/camera-beam/acceleration.lvm }
    band: [0, 5000]
    modal: { method: hip, band: [100, 5000], order: 60 }
  # FRFs of a bridge from 1993, in the repository murmlgrmpf/uff (BSD licence).
  dam:
    file: [results/downloads/dam/coords.unv, results/downloads/dam/dam0.unv]
    modal: { method: adaptive }
  # Three whole tests of one plate, by Guillermo Reyes Carmenaty (MIT licence).
  plate:
    file: results/downloads/plate/00A_Ref_1.MAT
    read: { step: 0.5 }
    reference: { file: results/downloads/plate/00A_Ref_2.MAT, read: { step: 0.5 } }
    band: [10, 3200]
    modal: { method: adaptive, repeats: [plate-2, plate-3] }
  plate-2:
    file: results/downloads/plate/00A_Ref_2.MAT
    read: { step: 0.5 }
    band: [10, 3200]
    methods: [adaptive]
    modal: { method: adaptive }
  plate-3:
    file: results/downloads/plate/00A_Ref_3.MAT
    read: { step: 0.5 }
    band: [10, 3200]
    methods: [adaptive]
    modal: { method: adaptive }
  # A steering mirror under multisines, by Merijn Floren, KU Leuven (CC BY 4.0). The rule
  # mirror_frfs turns its records into the FRFs of one block, and the mean of the other two.
  mirror:
    file: results/examples/mirror_first.npz
    reference: { file: results/examples/mirror_others.npz }
  # The same records as an analyser would average them: the H1 of Hann segments of the first three
  # realisations, against that of the other six.
  mirror-hann:
    file: results/examples/mirror_hann_first.npz
    reference: { file: results/examples/mirror_hann_others.npz }
  # One hit against the average of four more, from the repository ladisk/pyFRF (LGPL-3 at this commit).
  repeated-hits:
    file: results/downloads/repeated-hits/measurements_1.npy
    read: { force: 1 }
    reference:
      file:
        - results/downloads/repeated-hits/measurements_2.npy
        - results/downloads/repeated-hits/measurements_3.npy
        - results/downloads/repeated-hits/measurements_4.npy
        - results/downloads/repeated-hits/measurements_5.npy
      read: { force: 1 }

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
  dam/coords.unv:
    url: https://raw.githubusercontent.com/murmlgrmpf/uff/6bc99f165d746a723edf7c96650f9b8ff82dc57e/coords.unv
    sha256: b680bf010af1845a0db94f2f47d9134168e2a87dd03e99dbea01ef11215b0ca5
  plate/00A_Ref_1.MAT:
    url: https://raw.githubusercontent.com/grcarmenaty/pymodal/aaa853f31228566dd316050856a2672b9c511340/tests/data/mat_FRFs/00A_Ref_1.MAT
    sha256: 7cb9a8d240b02774041d588688a9f53618a47091440b57724527b036a74f2533
  plate/00A_Ref_2.MAT:
    url: https://raw.githubusercontent.com/grcarmenaty/pymodal/aaa853f31228566dd316050856a2672b9c511340/tests/data/mat_FRFs/00A_Ref_2.MAT
    sha256: 4ad802fc5fa3a449ac80ff7bd5407eda7d2cd4a4b596c1d894ed0e9d5f2cdb95
  plate/00A_Ref_3.MAT:
    url: https://raw.githubusercontent.com/grcarmenaty/pymodal/aaa853f31228566dd316050856a2672b9c511340/tests/data/mat_FRFs/00A_Ref_3.MAT
    sha256: 80d82809342bed59847dfb61f8412d98f6fbede1f346a611976b09cd7b67f1ce
  mirror/u_300mV_train.npy:
    url: https://raw.githubusercontent.com/merijnfloren/fsm-benchmark-data/539a12fef384b086a8562b500498b2fa3899ef70/data/u_300mV_train.npy
    sha256: 0436437998307e8f8c86f824c1fee4e225f212861878bf58d42b2a5e2ecd0cb5
  mirror/u_300mV_test.npy:
    url: https://raw.githubusercontent.com/merijnfloren/fsm-benchmark-data/539a12fef384b086a8562b500498b2fa3899ef70/data/u_300mV_test.npy
    sha256: 2bc566ae64d9000e69fbbc95092ac9c04c083bb398e4f16f2eb105645844e401
  mirror/y_300mV_train.npy:
    url: https://raw.githubusercontent.com/merijnfloren/fsm-benchmark-data/539a12fef384b086a8562b500498b2fa3899ef70/data/y_300mV_train.npy
    sha256: 38acb224027e728d7a3c44a0ce5538fcb74c836be585a1b318a6728c8a6820fb
  mirror/y_300mV_test.npy:
    url: https://raw.githubusercontent.com/merijnfloren/fsm-benchmark-data/539a12fef384b086a8562b500498b2fa3899ef70/data/y_300mV_test.npy
    sha256: b46edea962a149b7a5abd89f819e6f1ec03ba4d68b0ac83e2a8fc84c2b0ebaf3
  repeated-hits/measurements_1.npy:
    url: https://raw.githubusercontent.com/ladisk/pyFRF/55431fd3c328ddc719232cc34b891291c9982a2e/data/measurements_1.npy
    sha256: 7111c3ea3c2e88bdb35008acf36e5ff38567a457a8789e6d245ea43d787f6334
  repeated-hits/measurements_2.npy:
    url: https://raw.githubusercontent.com/ladisk/pyFRF/55431fd3c328ddc719232cc34b891291c9982a2e/data/measurements_2.npy
    sha256: 330524c0b134fe972663d7e88788d1850b45f9336cb1079a9e0ddafdff3d9c18
  repeated-hits/measurements_3.npy:
    url: https://raw.githubusercontent.com/ladisk/pyFRF/55431fd3c328ddc719232cc34b891291c9982a2e/data/measurements_3.npy
    sha256: f20168bada006c5d788f62a82586233da9a5ff75c6db897c5d66fe7950d370f5
  repeated-hits/measurements_4.npy:
    url: https://raw.githubusercontent.com/ladisk/pyFRF/55431fd3c328ddc719232cc34b891291c9982a2e/data/measurements_4.npy
    sha256: 7a0213bf9feaa5fb22f196536de5a6bce3960dbf74df9759a979977851e78e1c
  repeated-hits/measurements_5.npy:
    url: https://raw.githubusercontent.com/ladisk/pyFRF/55431fd3c328ddc719232cc34b891291c9982a2e/data/measurements_5.npy
    sha256: 240026cdc9fb024ed2b1a914038ef55afd6c54c50a03e6b5051de4d5e39de097
