import { area } from '../runtime/feature';

export const previewsArea = area(async () => (await import('@shared/contract/preview')).previewsMethods, {
  'table.preview': async () => (await import('../features/table/preview')).previewTable,
  'preview.facts': async () => (await import('../features/preview/facts')).findFacts,
  'preview.text': async () => (await import('../features/preview/text')).previewText,
  'preview.image': async () => (await import('../features/preview/image')).previewImage,
  'preview.readme': async () => (await import('../features/preview/readme')).findReadme,
  'preview.recording': async () => (await import('../features/preview/recording')).describeRecording,
  'preview.samples': async () => (await import('../features/preview/recording')).readSamples,
  'preview.spectrogram': async () => (await import('../features/preview/spectrogram')).drawSpectrogram,
  'preview.variables': async () => (await import('../features/preview/variables')).listVariables,
  'preview.values': async () => (await import('../features/preview/variables')).readValues,
  'preview.slices': async () => (await import('../features/preview/slices')).cutSlices,
});
