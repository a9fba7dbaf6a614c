// A run is written in a draft folder, which is then renamed, so a reader sees all of a run or none of it.
import { encodePlainData } from '../../foundation/base/plain-data';
import { checksumOf } from '../../foundation/files/checksum';
import { thisProcess, type Content } from '../../foundation/files/drafts';
import { allModels, type ModelResult, type RunRecord } from '../record/record';
import type { Run } from '../record/run';
import { draftsFolder, makeStore, originOf, RUN_FILES, runsFolder } from './layout';
import { SharedFiles } from './shared-files';
import { storedModel } from './stored-forms';

/** It may be written several times as its run goes on. Each model is written once. */
export class RunDraft {
  private readonly checksums: Record<string, string> = {};
  private shared?: SharedFiles;
  private id?: string;
  private writing = Promise.resolve();

  constructor(private readonly store: string) {}

  /** Keeps the models that have finished, in case this process does not live to save the run. It never fails. */
  keepProgress(run: Run): void {
    if (!run.record.models.some(({ status, baseline }) => status === 'ok' && !baseline)) return;
    this.writing = this.writing
      .then(async () => {
        const folder = await this.write({ ...run, record: asInterrupted(run.record) });
        if (!folder.look(RUN_FILES.writer)) await folder.create(RUN_FILES.writer, thisProcess());
      })
      .catch(() => this.discard());
  }

  async finish(run: Run): Promise<void> {
    await this.writing;
    try {
      await this.write(run);
    } catch (error) {
      await this.discard();
      throw error;
    }
  }

  /** For a run that has failed. */
  async abandon(): Promise<void> {
    await this.writing;
    await this.discard();
  }

  private async discard(): Promise<void> {
    const { id } = this;
    this.id = undefined;
    for (const name of Object.keys(this.checksums)) delete this.checksums[name];
    try {
      if (id !== undefined) await draftsFolder(this.store).remove(id);
    } catch {
      // A later save clears it.
    }
  }

  private async write(run: Run) {
    const { store, checksums } = this;
    const { record, source, expandedText } = run;
    // The store may have been deleted or moved while the run went on.
    if (this.id !== undefined && !draftsFolder(store).folder(this.id).look(RUN_FILES.origin)) await this.discard();
    const isFirst = this.id === undefined;
    if (isFirst) {
      await makeStore(store);
      await runsFolder(store).make();
    }
    const folder = draftsFolder(store).folder((this.id = record.id));
    await folder.make();
    const shared = (this.shared ??= await SharedFiles.of(store));
    const writeOnce = async (name: string, value: () => unknown): Promise<void> => {
      checksums[name] ??= await shared.write(folder, name, encodePlainData(await value()));
    };
    const put = (name: string, content: Content) =>
      isFirst ? folder.create(name, content) : folder.replace(name, content);
    // It changes when a blend has to do without a member.
    const writePipeline = async (): Promise<void> => {
      if (isFirst) return writeOnce(RUN_FILES.resolved, () => run.pipeline);
      const pieces = encodePlainData(run.pipeline);
      if (checksums[RUN_FILES.resolved] !== checksumOf(pieces)) await put(RUN_FILES.resolved, pieces);
      checksums[RUN_FILES.resolved] = checksumOf(pieces);
    };
    const texts = {
      [RUN_FILES.origin]: JSON.stringify(originOf(store, source.path)),
      [RUN_FILES.snapshot]: source.text,
      ...(expandedText !== undefined && { [RUN_FILES.expanded]: expandedText }),
    };
    const writes = [
      ...allModels(record).flatMap(({ name, status, repeats }, index) =>
        status === 'ok'
          ? [
              ...(repeats ? [] : [writeOnce(RUN_FILES.trained(index), () => run.trained(name).then(storedModel))]),
              writeOnce(RUN_FILES.predictions(index), () => run.predictions(name)),
            ]
          : [],
      ),
      ...(isFirst ? Object.entries(texts).map(([name, text]) => folder.create(name, text)) : []),
      writePipeline(),
      writeOnce(RUN_FILES.rows, () => run.rows()),
    ];
    // Every write must be over before a failure has the folder removed.
    const failure = (await Promise.allSettled(writes)).find((write) => write.status === 'rejected');
    if (failure) throw failure.reason;
    // The record goes after the files that it speaks of.
    await Promise.all([
      put(RUN_FILES.record, JSON.stringify(record)),
      put(RUN_FILES.checksums, JSON.stringify(checksums)),
    ]);
    return folder;
  }
}

/** The record of a run under way, as it would stand if nothing more came of it. */
function asInterrupted(record: RunRecord): RunRecord {
  const ended = (model: ModelResult): ModelResult =>
    model.status === 'waiting' || model.status === 'running' ? { ...model, status: 'cancelled' } : model;
  const { models, baseline } = record;
  return {
    ...record,
    status: 'cancelled',
    interrupted: true,
    models: models.map(ended),
    ...(baseline && { baseline: ended(baseline) }),
  };
}
