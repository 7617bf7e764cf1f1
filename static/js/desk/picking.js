// Turns what was dropped or chosen into a Map from paths to files.

const promised = (call) => new Promise(call);

async function walk(entry, found) {
  if (entry.isFile) {
    found.set(entry.fullPath.slice(1), await promised((resolve, reject) => entry.file(resolve, reject)));
    return;
  }
  const reader = entry.createReader();
  // A stick's own system folders cannot be opened, and hold nothing of a team's.
  const nextBatch = () => promised((resolve) => reader.readEntries(resolve, () => resolve([])));
  for (let batch = await nextBatch(); batch.length; batch = await nextBatch()) {
    await Promise.all(batch.map((inner) => walk(inner, found)));
  }
}

/** Call it within the drop event: the browser takes the items back afterwards. */
export async function droppedFiles(transfer) {
  const found = new Map();
  const items = [...transfer.items].filter((item) => item.kind === "file");
  await Promise.all(
    items.map((item) => {
      const entry = item.webkitGetAsEntry();
      const file = item.getAsFile();
      return entry ? walk(entry, found) : found.set(file.name, file);
    }),
  );
  return found;
}

export const chosenFiles = (input) => new Map([...input.files].map((file) => [file.webkitRelativePath || file.name, file]));
