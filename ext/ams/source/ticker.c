/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ticker.h"

struct _GstAmsTicker {
  GRecMutex *lock;
  gint64 interval_us;
  void (*tick) (gpointer data);
  gpointer data;
  GAsyncQueue *stop; /* any item ends the thread */
  GThread *thread;
};

static gpointer
run (gpointer data)
{
  GstAmsTicker *ticker = data;

  while (!g_async_queue_timeout_pop (ticker->stop, ticker->interval_us)) {
    if (g_rec_mutex_trylock (ticker->lock)) {
      ticker->tick (ticker->data);
      g_rec_mutex_unlock (ticker->lock);
    }
  }
  return NULL;
}

GstAmsTicker *
gst_ams_ticker_new (GRecMutex *lock, gint64 interval_us,
    void (*tick) (gpointer data), gpointer data)
{
  GstAmsTicker *ticker = g_new (GstAmsTicker, 1);

  *ticker =
      (GstAmsTicker){ lock, interval_us, tick, data, g_async_queue_new () };
  ticker->thread = g_thread_new ("ams-ticker", run, ticker);
  return ticker;
}

void
gst_ams_ticker_free (GstAmsTicker *ticker)
{
  g_async_queue_push (ticker->stop, ticker);
  g_thread_join (ticker->thread);
  g_async_queue_unref (ticker->stop);
  g_free (ticker);
}
