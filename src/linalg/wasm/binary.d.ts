/** The build of assembly/. The module itself is written by scripts/build/wasm.js. */
export const wasmBase64: string;
