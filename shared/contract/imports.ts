export const importsMethods = {};
