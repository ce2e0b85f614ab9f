/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tap.h"

#define WAIT_US (250 * G_TIME_SPAN_MILLISECOND)
#define RATE_WINDOW_US G_TIME_SPAN_SECOND
#define MAX_BACKLOG_BYTES (256 << 20)

struct _TuneTap {
  GMutex lock;
  GCond picture_came;

  /* A raw frame is kept only when asked for: holding one stops the elements
   * from working in place. */
  gboolean wants_frame;
  GstSample *next_raw, *next_picture;
  GstSample *raw, *picture;
  GHashTable *feeds; /* appsrc to frames missed */

  TuneCounts counts;
  guint64 last_sequence;
  gint64 window_start_us;
  guint64 window_start_frame;
};

static GstSample *
sample_of (GstPad *pad, GstPadProbeInfo *info)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  return gst_sample_new (GST_PAD_PROBE_INFO_BUFFER (info), caps, NULL, NULL);
}

static void
count_frame (TuneTap *tap, GstBuffer *buffer)
{
  const GstStructure *facts = tune_buffer_get_facts (buffer);
  guint64 sequence;

  if (facts && gst_structure_get_uint64 (facts, "sequence", &sequence)) {
    if (tap->counts.frames > 0 && sequence > tap->last_sequence)
      tap->counts.lost += sequence - tap->last_sequence - 1;
    tap->last_sequence = sequence;
  }
  tap->counts.damaged +=
      GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  if (tap->counts.frames++ == 0) {
    tap->window_start_us = g_get_monotonic_time ();
    tap->window_start_frame = 1;
  }
}

static GstPadProbeReturn
see_raw (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  TuneTap *tap = data;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&tap->lock);
  g_autoptr (GstSample) sample = sample_of (pad, info);
  GHashTableIter feeds;
  gpointer source, missed;

  count_frame (tap, GST_PAD_PROBE_INFO_BUFFER (info));
  if (tap->wants_frame && !tap->next_raw)
    tap->next_raw = gst_sample_ref (sample);
  g_hash_table_iter_init (&feeds, tap->feeds);
  while (g_hash_table_iter_next (&feeds, &source, &missed)) {
    if (gst_app_src_get_current_level_bytes (source) < MAX_BACKLOG_BYTES)
      gst_app_src_push_sample (source, sample);
    else
      ++*(guint *) missed;
  }
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
see_picture (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  TuneTap *tap = data;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&tap->lock);

  /* After a queue, earlier pictures may still come. No time is the highest. */
  if (tap->wants_frame && tap->next_raw &&
      GST_BUFFER_PTS (GST_PAD_PROBE_INFO_BUFFER (info)) >=
          GST_BUFFER_PTS (gst_sample_get_buffer (tap->next_raw))) {
    tap->next_picture = sample_of (pad, info);
    tap->wants_frame = FALSE;
    g_cond_signal (&tap->picture_came);
  }
  return GST_PAD_PROBE_OK;
}

TuneTap *
tune_tap_new (TuneChain *chain)
{
  TuneTap *tap = g_new0 (TuneTap, 1);

  g_mutex_init (&tap->lock);
  g_cond_init (&tap->picture_came);
  tap->wants_frame = TRUE;
  tap->feeds = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  gst_pad_add_probe (chain->raw_pad, GST_PAD_PROBE_TYPE_BUFFER, see_raw, tap,
      NULL);
  gst_pad_add_probe (chain->picture_pad, GST_PAD_PROBE_TYPE_BUFFER, see_picture,
      tap, NULL);
  return tap;
}

static void
replace (GstSample **sample, GstSample *with)
{
  if (*sample)
    gst_sample_unref (*sample);
  *sample = with;
}

void
tune_tap_restart (TuneTap *tap)
{
  replace (&tap->next_raw, NULL);
  replace (&tap->next_picture, NULL);
  tap->wants_frame = TRUE;
  tap->last_sequence = G_MAXUINT64;
}

void
tune_tap_free (TuneTap *tap)
{
  replace (&tap->next_raw, NULL);
  replace (&tap->next_picture, NULL);
  replace (&tap->raw, NULL);
  replace (&tap->picture, NULL);
  g_hash_table_unref (tap->feeds);
  g_cond_clear (&tap->picture_came);
  g_mutex_clear (&tap->lock);
  g_free (tap);
}

/* Takes a sample, and returns one that leaves the camera its buffer. */
static GstSample *
detach (GstSample *sample)
{
  g_autoptr (GstSample) taken = sample;
  g_autoptr (GstBuffer) copy =
      gst_buffer_copy_deep (gst_sample_get_buffer (taken));

  return gst_sample_new (copy, gst_sample_get_caps (taken), NULL, NULL);
}

/* Keeps a frame that has come, and tells whether one had. */
static gboolean
collect (TuneTap *tap, gint64 deadline_us)
{
  GstSample *raw = NULL, *picture;

  g_mutex_lock (&tap->lock);
  tap->wants_frame = !tap->next_picture;
  while (tap->wants_frame &&
      g_cond_wait_until (&tap->picture_came, &tap->lock, deadline_us))
    continue;
  if ((picture = g_steal_pointer (&tap->next_picture)))
    raw = g_steal_pointer (&tap->next_raw);
  g_mutex_unlock (&tap->lock);
  if (picture) {
    replace (&tap->raw, detach (raw));
    replace (&tap->picture, detach (picture));
  }
  return picture != NULL;
}

gboolean
tune_tap_grab (TuneTap *tap, GstSample **raw, GstSample **picture,
    GError **error)
{
  /* One that came after the last wait may be old by now. */
  collect (tap, 0);
  collect (tap, g_get_monotonic_time () + WAIT_US);
  *raw = tap->raw;
  *picture = tap->picture;
  return tap->raw || TUNE_FAIL (error, "No frame has come yet.");
}

TuneCounts
tune_tap_get_counts (TuneTap *tap)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&tap->lock);
  gint64 elapsed_us = g_get_monotonic_time () - tap->window_start_us;

  if (tap->counts.frames > 0 && elapsed_us >= RATE_WINDOW_US) {
    tap->counts.fps = (gdouble) (tap->counts.frames - tap->window_start_frame) *
        G_USEC_PER_SEC / elapsed_us;
    tap->window_start_us += elapsed_us;
    tap->window_start_frame = tap->counts.frames;
  }
  return tap->counts;
}

void
tune_tap_add_feed (TuneTap *tap, GstElement *feed)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&tap->lock);

  g_hash_table_insert (tap->feeds, tune_feed_get (feed, "in"),
      g_new0 (guint, 1));
}

guint
tune_tap_remove_feed (TuneTap *tap, GstElement *feed)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&tap->lock);
  GstElement *source = tune_feed_get (feed, "in");
  guint missed = *(guint *) g_hash_table_lookup (tap->feeds, source);

  g_hash_table_remove (tap->feeds, source);
  return missed;
}
