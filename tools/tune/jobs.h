/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Recordings and calibrations, which take the raw frames for a while. One runs
 * at a time. */

#pragma once

#include "folder.h"
#include "messages.h"
#include "tap.h"

typedef struct {
  /* Borrowed. */
  TuneChain *chain;
  TuneTap *tap;
  TuneFolder *folder;
  JsonArray *messages;

  const gchar *kind; /* "recording", "dark", "flat", or NULL if none runs */
  guint percent; /* of a calibration */

  /*< private >*/
  GstElement *feed;
  gchar *path, *defects_path;
  gboolean has_result;
} TuneJobs;

/* A calibration ends by itself, and is then put to use. */
gboolean tune_jobs_start (TuneJobs *jobs, const gchar *kind, GError **error);

/* Completes a recording, or gives a calibration up. */
void tune_jobs_stop (TuneJobs *jobs);

/* Stops using the dark, the flat and the defect map. Their files stay. */
void tune_jobs_uncalibrate (TuneJobs *jobs);
