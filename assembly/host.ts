/** May throw, to abandon the work. */
export declare function checkpoint(): void;
/** Throws. */
export declare function refuseMemory(bytes: f64): void;
