/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Watches the frames pass. The streaming thread only counts them and hands over
 * references, so nothing that the page does can hold the capture up. */

#pragma once

#include "chain.h"

typedef struct _TuneTap TuneTap;

typedef struct {
  gdouble fps;
  guint64 frames, lost, damaged;
} TuneCounts;

/* Free it only after the pipeline has stopped. */
TuneTap *tune_tap_new (TuneChain *chain);
void tune_tap_free (TuneTap *tap);

/* Call it while the pipeline is stopped, as its time starts again from 0. */
void tune_tap_restart (TuneTap *tap);

/* Waits briefly for a new frame, and else gives the last one. FALSE if there
 * has been none. Both samples are borrowed until the next call. */
gboolean tune_tap_grab (TuneTap *tap, GstSample **raw, GstSample **picture,
    GError **error);

TuneCounts tune_tap_get_counts (TuneTap *tap);

/* Also sends each raw frame to a tune_feed_new(), until removed. A feed that
 * falls far behind misses frames; removing it returns how many. */
void tune_tap_add_feed (TuneTap *tap, GstElement *feed);
guint tune_tap_remove_feed (TuneTap *tap, GstElement *feed);
