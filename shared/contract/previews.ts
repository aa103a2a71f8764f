export const previewsMethods = {};
