/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs gst-ams-check-1.0 as a user does. */

#pragma once

#include <gst/check/gstcheck.h>

typedef struct {
  gchar *folder; /* in which it ran */
  gchar *output; /* with the standard error */
  gint status;
} ToolRun;

/* Takes the shell words after the tool's name. */
ToolRun *tool_run (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
void tool_run_free (ToolRun *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (ToolRun, tool_run_free)

/* A shell script, in which "$tool" is the tool. */
ToolRun *tool_run_script (const gchar *script);

/* The output of a script in the run's folder, which must succeed. */
gchar *tool_run_shell (const ToolRun *run, const gchar *script);

/* Asserts the names of all lines with this verdict, separated by spaces. */
void tool_assert_lines (const ToolRun *run, const gchar *verdict,
    const gchar *names);
/* Also asserts the exit status that goes with them. */
void tool_assert_failures (const ToolRun *run, const gchar *names);
void tool_assert_says (const ToolRun *run, const gchar *pattern);
