/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "team.h"

/* Bands start on whole tiles of any mosaic. */
#define BAND_ALIGNMENT 4

struct _GstRawTeam {
  GThreadPool *helpers;
  guint n_helpers;

  GMutex lock; /* for all that follows */
  GCond all_done;
  guint n_called; /* helpers that have yet to wake */

  /* Of the frame in hand. */
  GstRawWorker *const *workers;
  guint n_workers, n_started, n_done;
  guint next_row, height;
};

GstRawTeam *
gst_raw_team_new (void)
{
  GstRawTeam *team = g_new0 (GstRawTeam, 1);

  g_mutex_init (&team->lock);
  g_cond_init (&team->all_done);
  return team;
}

static void
stop_helpers (GstRawTeam *team)
{
  if (team->helpers)
    g_thread_pool_free (g_steal_pointer (&team->helpers), TRUE, TRUE);
  team->n_helpers = team->n_called = 0;
}

void
gst_raw_team_free (GstRawTeam *team)
{
  stop_helpers (team);
  g_mutex_clear (&team->lock);
  g_cond_clear (&team->all_done);
  g_free (team);
}

/* Half of an even share of what is left: few bands, and thin ones last, so that
 * all threads end together. */
static guint
find_band_end (const GstRawTeam *team)
{
  guint n_rows = (team->height - team->next_row) / (2 * team->n_workers);

  if (team->n_workers == 1)
    return team->height;
  n_rows =
      MAX (GST_ROUND_DOWN_N (n_rows, BAND_ALIGNMENT), GST_RAW_MIN_BAND_ROWS);
  return MIN (team->next_row + n_rows, team->height);
}

/* Called with the lock, which it lets go for each band. */
static void
work (GstRawTeam *team)
{
  GstRawWorker *worker = team->workers[team->n_started++];

  while (team->next_row < team->height) {
    guint first_row = team->next_row, end_row = find_band_end (team);

    team->next_row = end_row;
    g_mutex_unlock (&team->lock);
    gst_raw_worker_run (worker, first_row, end_row);
    g_mutex_lock (&team->lock);
  }
  if (++team->n_done == team->n_started)
    g_cond_signal (&team->all_done);
}

/* A helper that wakes late finds no rows left, or those of a later frame. */
static void
help (gpointer data, gpointer unused)
{
  GstRawTeam *team = data;

  g_mutex_lock (&team->lock);
  team->n_called--;
  if (team->next_row < team->height && team->n_started < team->n_workers)
    work (team);
  g_mutex_unlock (&team->lock);
}

/* An exclusive pool starts all its threads here, so no push can fail. */
static gboolean
start_helpers (GstRawTeam *team, guint n_helpers, GError **error)
{
  g_autoptr (GError) cause = NULL;

  stop_helpers (team);
  team->helpers = g_thread_pool_new (help, NULL, n_helpers, TRUE, &cause);
  if (cause) {
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_THREAD,
        "No further thread can be started. Set n-threads=1.\n%s",
        cause->message);
    return FALSE;
  }
  team->n_helpers = n_helpers;
  return TRUE;
}

gboolean
gst_raw_team_run (GstRawTeam *team, GstRawWorker *const *workers,
    guint n_workers, guint height, GError **error)
{
  const guint n_helpers = n_workers - 1;

  if (n_helpers > team->n_helpers && !start_helpers (team, n_helpers, error))
    return FALSE;

  g_mutex_lock (&team->lock);
  team->workers = workers;
  team->n_workers = n_workers;
  team->n_started = team->n_done = team->next_row = 0;
  team->height = height;
  for (; team->n_called < n_helpers; team->n_called++)
    g_thread_pool_push (team->helpers, team, NULL);
  work (team);
  while (team->n_done < team->n_started)
    g_cond_wait (&team->all_done, &team->lock);
  g_mutex_unlock (&team->lock);
  return TRUE;
}
