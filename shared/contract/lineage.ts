export const lineageMethods = {};
