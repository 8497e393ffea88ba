/** `scan.as.ts` compiled to WebAssembly, in base64. The build writes this module. */
export const base64: string;
