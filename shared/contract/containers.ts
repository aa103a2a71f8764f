export const containersMethods = {};
