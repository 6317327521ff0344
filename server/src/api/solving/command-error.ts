/** Thrown when a command is rejected. The session responds with an error, and its state is unchanged. */
export class CommandError extends Error {}
