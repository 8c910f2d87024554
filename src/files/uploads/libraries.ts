// Loaded at the first upload. The build replaces this file with a bundle, which keeps some 25 packages, two Redis
// clients among them, out of an install. So no public type may refer to it.
export { DataStore, ERRORS, Metadata, Server, Upload } from '@tus/server';
export { fileTypeFromFile } from 'file-type';
