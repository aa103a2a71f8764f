import { area } from '../define-area';

export const previewsArea = area(async () => (await import('@shared/contract/previews')).previewsMethods, {
  'table.preview': async () => (await import('./table')).previewTable,
  'preview.facts': async () => (await import('./facts')).findFacts,
  'preview.text': async () => (await import('./text')).previewText,
  'preview.image': async () => (await import('./image')).previewImage,
  'preview.readme': async () => (await import('./readme')).findReadme,
  'preview.recording': async () => (await import('./audio/recording')).describeRecording,
  'preview.samples': async () => (await import('./audio/recording')).readSamples,
  'preview.spectrogram': async () => (await import('./audio/spectrogram')).drawSpectrogram,
  'preview.variables': async () => (await import('./variables/open')).listVariables,
  'preview.values': async () => (await import('./variables/open')).readValues,
  'preview.slices': async () => (await import('./slices')).cutSlices,
});
