/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Answers the page. Its files and the saved ones come by GET. All else is a
 * POST of a JSON object, whose answer is an object too, with `error` on
 * failure. */

#pragma once

#include "jobs.h"
#include "server.h"

/* A TuneHandler, whose data is a TuneJobs. */
void tune_answer (SoupServerMessage *message, const gchar *name, gpointer data);
