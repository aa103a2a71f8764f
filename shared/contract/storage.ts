export const storageMethods = {};
