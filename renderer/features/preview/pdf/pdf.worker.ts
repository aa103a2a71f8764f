import 'pdfjs-dist/legacy/build/pdf.worker.mjs';

// That pdf.js has left out an image for its size, it tells only in a warning.
console.log = (warning: unknown): void => {
  if (String(warning).includes('Image exceeded maximum allowed size')) postMessage('image-too-large');
};
