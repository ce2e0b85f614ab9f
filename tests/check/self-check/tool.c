/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tool.h"

#include <sys/wait.h>

static gchar *
run_shell (const gchar *folder, const gchar *script, gint *status)
{
  g_autofree gchar *whole = g_strconcat ("exec 2>&1; tool=$1; ", script, NULL);
  const gchar *argv[] = { "/bin/sh", "-c", whole, "sh", CHECK_TOOL, NULL };
  gchar *output = NULL;

  fail_unless (g_spawn_sync (folder, (gchar **) argv, NULL, G_SPAWN_DEFAULT,
      NULL, NULL, &output, NULL, status, NULL));
  *status = WIFEXITED (*status) ? WEXITSTATUS (*status) : -1;
  return output;
}

ToolRun *
tool_run_script (const gchar *script)
{
  ToolRun *run = g_new0 (ToolRun, 1);

  run->folder = g_dir_make_tmp ("self-check-XXXXXX", NULL);
  run->output = run_shell (run->folder, script, &run->status);
  g_print ("%s\n%s\n", script, run->output);
  return run;
}

ToolRun *
tool_run (const gchar *format, ...)
{
  g_autoptr (GString) script =
      g_string_new ("G_DEBUG=fatal-warnings exec \"$tool\" ");
  va_list args;

  va_start (args, format);
  g_string_append_vprintf (script, format, args);
  va_end (args);
  return tool_run_script (script->str);
}

gchar *
tool_run_shell (const ToolRun *run, const gchar *script)
{
  gint status;
  gchar *output = run_shell (run->folder, script, &status);

  fail_unless (status == 0, "%s: %.500s", script, output);
  return output;
}

void
tool_run_free (ToolRun *run)
{
  g_autofree gchar *quoted = g_shell_quote (run->folder);
  g_autofree gchar *script = g_strconcat ("rm -r ", quoted, NULL);

  g_free (tool_run_shell (run, script));
  g_free (run->folder);
  g_free (run->output);
  g_free (run);
}

void
tool_assert_lines (const ToolRun *run, const gchar *verdict, const gchar *names)
{
  g_autofree gchar *pattern =
      g_strdup_printf ("^ ?\\d+/\\d+ (\\S+) +%s: ", verdict);
  g_autoptr (GRegex) regex = g_regex_new (pattern, G_REGEX_MULTILINE, 0, NULL);
  g_autoptr (GString) found = g_string_new (NULL);
  g_autoptr (GMatchInfo) match = NULL;

  for (g_regex_match (regex, run->output, 0, &match);
       g_match_info_matches (match); g_match_info_next (match, NULL)) {
    g_autofree gchar *name = g_match_info_fetch (match, 1);

    g_string_append_printf (found, "%s%s", found->len ? " " : "", name);
  }
  fail_unless_equals_string (found->str, names);
}

void
tool_assert_failures (const ToolRun *run, const gchar *names)
{
  tool_assert_lines (run, "FAIL", names);
  fail_unless_equals_int (run->status, *names != '\0');
  /* A sanitizer's complaint would follow this, and also exit with 1. */
  tool_assert_says (run, "The report is .*\\n\\z");
}

void
tool_assert_says (const ToolRun *run, const gchar *pattern)
{
  fail_unless (g_regex_match_simple (pattern, run->output, 0, 0),
      "The output lacks '%s'", pattern);
}
