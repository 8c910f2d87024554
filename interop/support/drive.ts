/** Runs an action of one of the two test components, and gives its result or throws its error. */
export function driverOf(url: string) {
  return async (action: string, ...args: unknown[]) => {
    const response = await fetch(`${url}/do/${action}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(args),
    });
    const { result, error } = await response.json();
    if (error) throw new Error(error);
    return result;
  };
}
