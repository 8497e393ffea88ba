import { context } from '../context';
import { patchDescriptors, tellFileListeners } from './output';
import { type Method, patch, releasing } from './patch';

/** Tells of the text that this process writes to files, in the async context of the code that writes it. */
export function onFileWrites(listener: (text: string) => void): () => void {
  const fs = process.getBuiltinModule('node:fs');
  const { fileListeners } = context();
  const take = (data: unknown) => {
    if (typeof data === 'string' || Buffer.isBuffer(data)) listener(data.toString());
  };
  const telling = (position: number) => (original: Method) =>
    function (this: unknown, ...args: unknown[]) {
      tellFileListeners(args[position]);
      return original.apply(this, args);
    };
  fileListeners.add(take);
  return releasing([
    () => fileListeners.delete(take),
    ...patchDescriptors(),
    // `appendFile` calls this.
    patch(fs, 'writeFile', telling(1)),
    patch(fs.promises, 'appendFile', telling(1)),
    patch(fs.WriteStream.prototype, 'write', telling(0)),
  ]);
}
