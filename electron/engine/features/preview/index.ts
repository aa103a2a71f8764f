import { feature } from '../../runtime/feature';

export const previewFeature = feature(async () => (await import('@shared/contract/preview')).previewMethods, {
  'preview.facts': async () => (await import('./facts')).findFacts,
  'preview.sources': async () => (await import('./sources')).listSources,
  'preview.fetched': async () => (await import('./sources')).countFetched,
  'preview.text': async () => (await import('./text')).previewText,
  'preview.image': async () => (await import('./image')).previewImage,
  'preview.readme': async () => (await import('./readme')).findReadme,
  'preview.recording': async () => (await import('./recording')).describeRecording,
  'preview.samples': async () => (await import('./recording')).readSamples,
  'preview.spectrogram': async () => (await import('./spectrogram')).drawSpectrogram,
  'preview.variables': async () => (await import('./variables')).listVariables,
  'preview.values': async () => (await import('./variables')).readValues,
  'preview.slices': async () => (await import('./slices')).cutSlices,
  'preview.bytes': async () => (await import('./bytes')).readBytes,
  'preview.notebook': async () => (await import('./notebook')).previewNotebook,
  'preview.report': async () => (await import('./report')).previewReport,
  'preview.dicom': async () => (await import('./dicom')).previewHeader,
  'preview.frame': async () => (await import('./dicom')).previewFrame,
});
