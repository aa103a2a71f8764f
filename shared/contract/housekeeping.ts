export const housekeepingMethods = {};
