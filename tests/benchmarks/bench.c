/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define BURSTS 9
#define CALLS_IN_BURST 7
#define FRAME_BYTES (BENCH_PIXELS * 2)

gdouble
bench_now (void)
{
  struct timespec now;

  clock_gettime (CLOCK_MONOTONIC, &now);
  return now.tv_sec + now.tv_nsec * 1e-9;
}

gpointer
bench_alloc (gsize size)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  gsize rounded = (size + 63) / 64 * 64;
  guint32 *words = aligned_alloc (64, rounded);

  for (gsize i = 0; i < rounded / sizeof (guint32); i++)
    words[i] = g_rand_int (rand);
  return words;
}

static void
copy_frame (gpointer data)
{
  static gpointer from, to;

  if (!from) {
    from = bench_alloc (FRAME_BYTES);
    to = bench_alloc (FRAME_BYTES);
  }
  memcpy (to, from, FRAME_BYTES);
  __asm__ volatile("" : : "r"(to) : "memory");
}

static void
time_burst (BenchFunc func, gpointer data, gdouble *times)
{
  func (data);
  for (guint i = 0; i < CALLS_IN_BURST; i++) {
    gdouble start = bench_now ();

    func (data);
    times[i] = bench_now () - start;
  }
}

static int
compare_times (const void *a, const void *b)
{
  gdouble difference = *(const gdouble *) a - *(const gdouble *) b;

  return (difference > 0) - (difference < 0);
}

static gdouble
median (gdouble *times)
{
  qsort (times, BURSTS * CALLS_IN_BURST, sizeof (gdouble), compare_times);
  return times[BURSTS * CALLS_IN_BURST / 2];
}

void
bench_time_by_turns (BenchJob *jobs, guint n_jobs)
{
  gdouble (*times)[BURSTS * CALLS_IN_BURST] =
      g_malloc_n (n_jobs, sizeof (*times));

  for (guint i = 0; i < BURSTS; i++) {
    for (guint k = 0; k < n_jobs; k++)
      time_burst (jobs[k].func, jobs[k].data, times[k] + i * CALLS_IN_BURST);
  }
  for (guint k = 0; k < n_jobs; k++)
    jobs[k].seconds = median (times[k]);
  g_free (times);
}

BenchResult
bench_run (BenchFunc func, gpointer data)
{
  BenchJob jobs[] = { { copy_frame }, { func, data } };

  bench_time_by_turns (jobs, G_N_ELEMENTS (jobs));
  return (BenchResult){ jobs[1].seconds, jobs[1].seconds / jobs[0].seconds };
}

void
bench_report (const gchar *name, const gchar *level, BenchResult result,
    gdouble target)
{
  printf ("%-44s %-5s %9.3f ms %7.2f x memcpy (%.3f ms)", name, level,
      result.seconds * 1e3, result.memcpys,
      result.seconds * 1e3 / result.memcpys);
  if (target > 0)
    printf ("  at most %g: %s", target,
        result.memcpys <= target ? "met" : "MISSED");
  printf ("\n");
}

void
bench_report_at_least (const gchar *name, const gchar *level, gdouble value,
    const gchar *unit, gdouble target)
{
  printf ("%-44s %-5s %9.2f %s", name, level, value, unit);
  if (target > 0)
    printf ("  at least %g: %s", target, value >= target ? "met" : "MISSED");
  printf ("\n");
}
