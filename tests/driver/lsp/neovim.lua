-- Types into a model in Neovim, and prints what Neovim then shows.
local function await(what, found)
  assert(vim.wait(60000, found, 10), "waited in vain for " .. what)
  return found()
end

local function underlined()
  local texts = {}
  for id in pairs(vim.diagnostic.get_namespaces()) do
    local namespace = vim.diagnostic.get_namespace(id).user_data.underline_ns
    local found = namespace and vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })
    for _, mark in ipairs(found or {}) do
      if mark[4].hl_group == "DiagnosticUnderlineError" then
        texts[#texts + 1] = vim.fn.getline(mark[2] + 1):sub(mark[3] + 1, mark[4].end_col)
      end
    end
  end
  return table.concat(texts, " ")
end

local function lens()
  local first = vim.lsp.codelens.get(vim.api.nvim_get_current_buf())[1]
  return first and first.range.start.line == vim.fn.line("$") - 1 and first.command.title
end

local function type_keys(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "xt", false)
end

local function main()
  vim.fn.writefile({
    "int count;",
    "automaton P {",
    "  initial location a;",
    "}",
    "system P;",
    "query on regions: EF count == 1;",
  }, "model é.dta")
  vim.cmd("edit model\\ é.dta")
  await("the server", function() return next(vim.lsp.buf_get_clients(0)) ~= nil end)

  type_keys("3Goa -> a /* é → 😀 */ do cuont = 1;<Esc>")
  await("an underline", function() return underlined() ~= "" end)
  io.stdout:write("underlined: ", underlined(), "\n")
  type_keys("Fccwcount<Esc>")
  await("the error to go", function() return #vim.diagnostic.get(0) == 0 and underlined() == "" end)
  io.stdout:write("underlined: nothing\n")

  type_keys("gd")
  await("the jump", function() return vim.fn.line(".") ~= 4 end)
  io.stdout:write("definition: line ", vim.fn.line("."), "\n")

  io.stdout:write("lens: ", await("a lens", lens), "\n")
  type_keys("Ggl")
  await("a verdict", function() return not lens():find("^Check") end)
  io.stdout:write("lens: ", lens(), "\n")
  type_keys("A // edited<Esc>")
  await("the verdict to go", function() return lens() == "Check" end)
end

local succeeded, problem = pcall(main)
io.stderr:write(succeeded and "" or problem .. "\n")
vim.cmd(succeeded and "qall!" or "cquit")
