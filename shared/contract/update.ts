export const updateMethods = {};
