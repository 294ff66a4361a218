# snakemake --profile workflow/profiles/slurm
# Memory and run time (minutes) suit the paper's sizes. docs/clusters.md says how to raise them.
executor: slurm
jobs: 20
latency-wait: 60

set-threads:
  filter_dataset: 2
  track_video: 1
  import_displacements: 1
  video_frfs: 1
  accelerometer_frfs: 1
  modal_analysis: 2
  modal_figures: 1
  four_dof_synthesis: 1
  four_dof_figures: 1
  four_dof_claims: 1
  profile_synthesis: 1
  profile_figures: 1
  profile_claims: 1
  camera_synthesis: 1
  camera_filming: 1
  camera_figures: 1
  camera_claims: 1
  robustness_cases: 1
  robustness_coupling: 1
  robustness_summary: 1
  robustness_figures: 1
  import_files: 1
  own_system: 1
  dataset_reference: 1
  dataset_figures: 1
  dataset_scores: 2
  dataset_scores_figure: 1
  all_scores_figure: 1
  mirror_frfs: 1
  notebook_report: 1
  example_file: 1

set-resources:
  filter_dataset: { mem_mb: 4000, runtime: 30 }
  track_video: { mem_mb: 2000, runtime: 60 }
  import_displacements: { mem_mb: 2000, runtime: 10 }
  video_frfs: { mem_mb: 2000, runtime: 10 }
  accelerometer_frfs: { mem_mb: 1000, runtime: 10 }
  modal_analysis: { mem_mb: 2000, runtime: 20 }
  modal_figures: { mem_mb: 1000, runtime: 10 }
  four_dof_synthesis: { mem_mb: 1000, runtime: 5 }
  four_dof_figures: { mem_mb: 1000, runtime: 10 }
  four_dof_claims: { mem_mb: 1000, runtime: 15 }
  profile_synthesis: { mem_mb: 1000, runtime: 10 }
  profile_figures: { mem_mb: 1000, runtime: 10 }
  profile_claims: { mem_mb: 1000, runtime: 20 }
  camera_synthesis: { mem_mb: 1000, runtime: 10 }
  camera_filming: { mem_mb: 2000, runtime: 10 }
  camera_figures: { mem_mb: 1000, runtime: 10 }
  camera_claims: { mem_mb: 1500, runtime: 10 }
  robustness_cases: { mem_mb: 1500, runtime: 20 }
  robustness_coupling: { mem_mb: 1000, runtime: 15 }
  robustness_summary: { mem_mb: 1000, runtime: 5 }
  robustness_figures: { mem_mb: 1000, runtime: 5 }
  import_files: { mem_mb: 4000, runtime: 20 }
  own_system: { mem_mb: 1000, runtime: 10 }
  dataset_reference: { mem_mb: 4000, runtime: 20 }
  dataset_figures: { mem_mb: 4000, runtime: 15 }
  dataset_scores: { mem_mb: 4000, runtime: 30 }
  dataset_scores_figure: { mem_mb: 4000, runtime: 10 }
  all_scores_figure: { mem_mb: 4000, runtime: 10 }
  mirror_frfs: { mem_mb: 1000, runtime: 5 }
  notebook_report: { mem_mb: 2000, runtime: 15 }
  example_file: { mem_mb: 1000, runtime: 5 }
