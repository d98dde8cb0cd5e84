// Requests to the server that `slingproof play` runs. A refusal becomes an error with the server's words.

export async function ask(path, body, signal) {
  const isFile = body instanceof Blob;
  const headers = { "Content-Type": isFile ? "application/octet-stream" : "application/json" };
  const response = await fetch(path, {
    method: "POST",
    headers,
    body: isFile ? body : JSON.stringify(body),
    signal,
  }).catch(() => {
    throw new Error(
      signal?.aborted ? "Cancelled." : "The server does not answer. Is “slingproof play” still running?",
    );
  });
  const answer = await response
    .json()
    .catch(() => ({ error: `The server refused: ${response.statusText}.` }));
  if (answer.error)
    throw Object.assign(new Error(answer.error), { gone: [404, 409].includes(response.status) });
  return answer;
}
