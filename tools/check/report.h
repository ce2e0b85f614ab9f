/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the tool prints, and the archive that has it with the log and frames. */

#pragma once

#include "frame.h"

typedef struct _CheckReport CheckReport;

/* Starts to collect the plugins' log. There can be one report at a time. */
CheckReport *check_report_new (const gchar *path, GError **error);
void check_report_free (CheckReport *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (CheckReport, check_report_free)

/* To the standard output and to results.txt. */
void check_report_print (CheckReport *report, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);
/* One line, which is wrapped on a terminal. */
void check_report_print_wrapped (CheckReport *report, const gchar *heading,
    const gchar *text);
/* On a terminal, shows `label` until the next line is printed. */
void check_report_show_progress (CheckReport *report, const gchar *label);

void check_report_add_text (CheckReport *report, const gchar *name,
    const gchar *text);
void check_report_add_frame (CheckReport *report, const gchar *name,
    CheckFrame *frame);

gboolean check_report_save (CheckReport *report, GError **error);
