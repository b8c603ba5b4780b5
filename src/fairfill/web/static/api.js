// Calls to the local server. Aborting the signal cancels a search.

export async function call(route, body, { signal, onStage } = {}) {
  let last;
  try {
    const response = await fetch(`api/${route}`, {
      method: "POST",
      headers: { "Content-Type": "application/json", Accept: "application/x-ndjson" },
      body: JSON.stringify(body),
      signal,
    });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let pending = "";
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      const lines = (pending + part.value).split("\n");
      pending = lines.pop();
      for (const line of lines) {
        last = JSON.parse(line);
        if (last.stage) onStage?.(last.stage);
      }
    }
    if (pending) last = JSON.parse(pending);
  } catch (error) {
    if (signal?.aborted) throw error;
    last = null;
  }
  if (!last || last.stage) throw new Error("fairfill is not running. Start it again with “fairfill serve”; your table is safe.");
  if (last.error) throw Object.assign(new Error(last.error), { cell: last.cell, asks: last.asks, picture: last.picture, readings: last.readings });
  return last;
}

export function encode(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",").pop());
    reader.onerror = () => reject(new Error(`${file.name} could not be opened.`));
    reader.readAsDataURL(file);
  });
}

export function download(name, base64) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
