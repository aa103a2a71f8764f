const OUTPUTS = [
  'desc-confounds_timeseries.json',
  'desc-confounds_timeseries.tsv',
  'from-scanner_to-T1w_mode-image_xfm.txt',
  'from-T1w_to-scanner_mode-image_xfm.txt',
  ...['MNI152NLin2009cAsym', 'MNI152NLin6Asym'].flatMap((space) =>
    [
      'boldref.nii.gz',
      'desc-aparcaseg_dseg.nii.gz',
      'desc-aseg_dseg.nii.gz',
      'desc-brain_mask.json',
      'desc-brain_mask.nii.gz',
      'desc-preproc_bold.json',
      'desc-preproc_bold.nii.gz',
    ].map((ending) => `space-${space}_res-2_${ending}`),
  ),
];

/** What fMRIPrep writes for two runs: 18 names for each, which differ in the middle and at the end. */
export const FMRIPREP_NAMES = [1, 2].flatMap((run) =>
  OUTPUTS.map((output) => `sub-01_task-balloonanalogrisktask_run-${run}_${output}`),
);
