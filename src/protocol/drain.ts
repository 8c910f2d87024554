// Calls between components bypass the gateway, so only a process itself knows when its last request has ended.
// The host gives it a pipe: the host writes a byte, and the process answers with a byte once it is idle.
export const DRAIN_FD = 3;
export const DRAIN_VARIABLE = 'BLOCKYARD_DRAIN_PIPE';
