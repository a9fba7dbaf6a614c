import { Folders } from '../../mcp/folders';
import { serve } from '../../mcp/server';
import { AgentWorkspace } from '../../mcp/workspace';
import { threadsOf, type Command } from '../command';

export const mcpCommand: Command = {
  name: 'mcp',
  operands: '[FOLDER…]',
  summary: 'Serve coding agents, by the Model Context Protocol, inside these folders or the current one',
  flags: ['allow-custom'],
  async run(folders, flags, signal) {
    const admitted = new Folders(folders.length ? folders : ['.']);
    await serve(new AgentWorkspace(admitted, flags['allow-custom'] ?? false, threadsOf(flags)), signal);
  },
};
