export async function buildWebviews() {}
