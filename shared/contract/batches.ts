export const batchesMethods = {};
