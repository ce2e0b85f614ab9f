/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How the chain shares a frame among threads. */

#include "support/image.h"

#include "bands/chain.h"

#define HEIGHT 1000

typedef struct {
  GMutex lock;
  GCond changed;
  GThread *caller;
  gboolean stalls_helper;
  guint helper_band_rows; /* of its first band */
  guint n_helper_rows, n_caller_rows;
  guint n_visits[HEIGHT];
  guint n_counted; /* through the threads' scratch */
} Watch;

static void
begin_thread (GstRawBand *band)
{
  *(guint *) band->scratch = 0;
}

static void
end_thread (GstRawBand *band)
{
  ((Watch *) band->data)->n_counted += *(guint *) band->scratch;
}

static gboolean
must_wait (const Watch *watch, gboolean is_caller)
{
  return is_caller ? watch->helper_band_rows == 0
                   : watch->n_caller_rows + watch->helper_band_rows < HEIGHT;
}

/* A stalled helper stays in its first row until all other bands are done. */
static void
visit_row (GstRawBand *band, guint y, gconstpointer row)
{
  Watch *watch = band->data;
  gboolean is_caller = g_thread_self () == watch->caller;

  g_mutex_lock (&watch->lock);
  ++*(guint *) band->scratch;
  watch->n_visits[y]++;
  if (is_caller)
    watch->n_caller_rows++;
  else if (watch->n_helper_rows++ == 0)
    watch->helper_band_rows = band->end_row - band->first_row;
  g_cond_broadcast (&watch->changed);
  while (watch->stalls_helper && must_wait (watch, is_caller))
    g_cond_wait (&watch->changed, &watch->lock);
  g_mutex_unlock (&watch->lock);
}

static void
run_frame (GstRawChain *chain, Watch *watch, guint height, guint n_threads)
{
  g_autoptr (TestImage) image = test_image_new ("GRAY16_LE", 2, height);
  GstRawFrame frame = { .info = image->info, .data = (guint8 *) image->counts };

  watch->caller = g_thread_self ();
  gst_raw_chain_begin (chain, &frame);
  gst_raw_chain_request_threads (chain, n_threads);
  gst_raw_chain_add_step (chain,
      &(GstRawStep){ "watch", watch, .scratch_size = sizeof (guint),
          .inspect_row = visit_row, .begin_thread = begin_thread,
          .end_thread = end_thread },
      NULL);
  fail_unless (gst_raw_chain_run_in_place (chain, NULL));
  gst_raw_chain_end (chain);

  fail_unless_equals_int (watch->n_counted, height);
  for (guint y = 0; y < height; y++) {
    if (watch->n_visits[y] != 1)
      fail ("row %u of %u had %u visits", y, height, watch->n_visits[y]);
  }
}

GST_START_TEST (test_a_slow_thread_leaves_its_share_to_the_others)
{
  static Watch watch = { .stalls_helper = TRUE };
  GstRawChain *chain = gst_raw_chain_new ();

  run_frame (chain, &watch, HEIGHT, 2);
  fail_unless (watch.n_helper_rows > 0 && watch.n_helper_rows <= HEIGHT / 4,
      "the slow thread had %u rows", watch.n_helper_rows);
  gst_raw_chain_free (chain);
}
GST_END_TEST

/* Frames this small are often done before a helper wakes. */
GST_START_TEST (test_each_row_is_done_once_whenever_threads_wake)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  GstRawChain *chain = gst_raw_chain_new ();

  for (guint i = 0; i < 2000; i++) {
    Watch watch = { 0 };

    run_frame (chain, &watch, g_rand_int_range (rand, 1, i % 2 ? 70 : HEIGHT),
        g_rand_int_range (rand, 1, 2 + i / 200));
  }
  gst_raw_chain_free (chain);
}
GST_END_TEST

static Suite *
threads_suite (void)
{
  Suite *suite = suite_create ("threads");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_set_timeout (tcase, 120);
  tcase_add_test (tcase, test_a_slow_thread_leaves_its_share_to_the_others);
  tcase_add_test (tcase, test_each_row_is_done_once_whenever_threads_wake);
  return suite;
}

GST_CHECK_MAIN (threads);
