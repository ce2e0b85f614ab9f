/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Times jobs against a memcpy of one 16-bit frame in the same run. */

#pragma once

#include <glib.h>

#define BENCH_WIDTH 1600
#define BENCH_HEIGHT 1400
#define BENCH_PIXELS ((gsize) BENCH_WIDTH * BENCH_HEIGHT)

typedef void (*BenchFunc) (gpointer data);

typedef struct {
  gdouble seconds; /* the median of one call */
  gdouble memcpys; /* the same, over the median memcpy */
} BenchResult;

typedef struct {
  BenchFunc func;
  gpointer data;
  gdouble seconds; /* the median of one call */
} BenchJob;

/* Runs the jobs in alternating bursts, so that all see the same machine, and
 * each finds its own data as warm as it can be. */
void bench_time_by_turns (BenchJob *jobs, guint n_jobs);

/* The same for `func` and the memcpy. */
BenchResult bench_run (BenchFunc func, gpointer data);

/* Prints a row. A `target` above 0 is the most memcpys allowed. */
void bench_report (const gchar *name, const gchar *level, BenchResult result,
    gdouble target);

/* Prints a row for a figure that must reach `target`. */
void bench_report_at_least (const gchar *name, const gchar *level,
    gdouble value, const gchar *unit, gdouble target);

/* Cache-aligned seeded noise. Free it with free(). */
gpointer bench_alloc (gsize size);

/* A monotonic clock, in seconds. */
gdouble bench_now (void);
