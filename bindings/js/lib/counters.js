// The places in the counters that a caller and its worker share.

/** How many outputs the caller has taken. */
export const TAKEN = 0;
/** How many reads it has answered. */
export const ANSWERED = 1;
