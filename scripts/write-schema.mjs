export async function writeSchema() {}
