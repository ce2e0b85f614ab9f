/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Collects the frames of each turn of a cycle into a group.
 *
 * A frame's sequence number less its step is the sequence number at which its
 * turn began. Frames belong together only if they agree on that, so no loss can
 * pair frames of different turns. No meta tells how many steps a cycle has:
 * that shows when step 0 comes directly after another step. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

#define GST_RAW_MAX_GROUP 16

/* Its frames are not mapped, and it holds their buffers. */
typedef struct {
  GstRawFrame frames[GST_RAW_MAX_GROUP];
  guint n_frames;
} GstRawGroup;

void gst_raw_group_clear (GstRawGroup *group);

/* Starts zeroed. */
typedef struct {
  guint n_steps; /* 0 until it has shown */
  guint64 n_dropped; /* groups */
  const gchar *last_fault; /* why the latest was dropped */

  /*< private >*/
  GstRawGroup group;
  enum {
    GST_RAW_TURN_NONE,
    GST_RAW_TURN_OPEN,
    GST_RAW_TURN_GIVEN,
    GST_RAW_TURN_DROPPED
  } turn;
  gint64 turn_start;
  gint64 last_sequence;
  guint last_step;
  guint shorter_n_steps;
  gboolean has_seen_steps;
  gdouble settings[GST_RAW_MAX_GROUP];
  guint n_settings;
} GstRawGrouper;

/* TRUE if `group` was filled: with this frame's turn, or with the one before.
 * `setting` is what the cycle changes, or negative if the meta lacks it. In a
 * stream with no cycle-step, it tells the steps apart. */
gboolean gst_raw_grouper_add (GstRawGrouper *self, const GstRawFrame *frame,
    gdouble setting, GstRawGroup *group);

/* At the end of the frames. TRUE if `group` was filled. */
gboolean gst_raw_grouper_drain (GstRawGrouper *self, GstRawGroup *group);

/* Forgets the frames so far, but not the counts. */
void gst_raw_grouper_flush (GstRawGrouper *self);

G_END_DECLS
