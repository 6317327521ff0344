-- Uses the open file as a person would, and prints what was seen as JSON.
local PATIENCE_MS = 120000
local seen = {}

local function diagnostic(code)
  for _, each in ipairs(vim.diagnostic.get(0)) do
    if (each.code or each.user_data.lsp.code) == code then return each end
  end
end

local function wait_for(what, condition)
  assert(vim.wait(PATIENCE_MS, condition, 20), 'waited in vain for ' .. what .. ': ' .. vim.inspect(vim.diagnostic.get(0)))
end

local function ask(method, params)
  params.textDocument = { uri = vim.uri_from_bufnr(0) }
  local _, reply = next(assert(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, PATIENCE_MS)))
  return reply.result
end

local function session()
  wait_for('a counter-model and a warning', function() return diagnostic('counter-model') and diagnostic('non-local') end)
  seen.hover = ask('hover', { position = { line = 2, character = 15 } }).contents.value

  local warning = diagnostic('non-local')
  local place = { line = warning.lnum, character = warning.col }
  for _, action in ipairs(ask('codeAction', { range = { start = place, ['end'] = place }, context = { diagnostics = {} } })) do
    if action.isPreferred then vim.lsp.util.apply_workspace_edit(action.edit, 'utf-16') end
  end
  wait_for('the warning to go', function() return not diagnostic('non-local') end)
  seen.axiom = vim.fn.getline(2)

  vim.cmd('3substitute/50/40/')
  -- A pause, in which Neovim asks for the lenses of the unchecked text.
  vim.wait(500)
  vim.cmd('write')
  wait_for('a proof', function() return diagnostic('proved') end)
  wait_for('the lens', function()
    return vim.inspect(vim.lsp.codelens.get(vim.lsp.codelens.enable and { bufnr = 0 } or 0)):find('proved')
  end)
  seen.proof = diagnostic('proved').message
end

local ok, failure = pcall(session)
seen.failure = not ok and failure or nil
io.stdout:write(vim.json.encode(seen))
vim.cmd('qall!')
