/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wire buffers in, pooled frames out, around any wire decoder. Depayloaders
 * and sources share it. One thread uses it at a time, except for add_stats().
 *
 * A frame takes the sensor meta, the timestamps and the CORRUPTED flag of the
 * buffer that held its first row. It also gets that flag if it is damaged, but
 * the policy is the caller's: see gstrawdamage.h. */

#pragma once

#include <gst/rawsensor/gstrawinfo.h>
#include <gst/rawsensor/gstrawmeta.h>
#include <gst/rawsensor/wire/decoder.h>

G_BEGIN_DECLS

typedef struct _GstRawDepacketizer GstRawDepacketizer;

/* Takes the decoder. `element`, which may be NULL and is not referenced, posts
 * the histograms that come without a picture. */
GstRawDepacketizer *gst_raw_depacketizer_new (GstRawWireDecoder *decoder,
    GstElement *element);

void gst_raw_depacketizer_free (GstRawDepacketizer *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstRawDepacketizer, gst_raw_depacketizer_free)

/* What the wire does not tell: at first mono and 0/1. The rate gives frames a
 * duration, and a timestamp where their bytes had none of their own. */
void gst_raw_depacketizer_set_mosaic (GstRawDepacketizer *self,
    GstRawMosaic mosaic);
void gst_raw_depacketizer_set_framerate (GstRawDepacketizer *self, gint fps_n,
    gint fps_d);

/* The RGB-IR tile, if not the default: see gst_raw_info_set_tile(). */
gboolean gst_raw_depacketizer_set_tile (GstRawDepacketizer *self,
    const gchar *tile);

/* The timestamp of the next frame, should its bytes have none. At first, and
 * after a flush, that is GST_CLOCK_TIME_NONE. */
void gst_raw_depacketizer_set_next_time (GstRawDepacketizer *self,
    GstClockTime time);

/* Takes the buffer. It is decoded by pop(), as far as each frame needs. */
void gst_raw_depacketizer_push (GstRawDepacketizer *self, GstBuffer *wire);

/* The next frame, writable and at the default stride, or NULL once all bytes
 * are used. `info` may be NULL. */
GstBuffer *gst_raw_depacketizer_pop (GstRawDepacketizer *self,
    GstRawInfo *info);

/* Marks an end or a gap after the bytes pushed so far: pop() will also give
 * the partial frame. More bytes may follow. */
void gst_raw_depacketizer_drain (GstRawDepacketizer *self);

/* Drops all bytes and frames. */
void gst_raw_depacketizer_flush (GstRawDepacketizer *self);

/* Fails, naming what was expected, if no row or histogram was ever found. */
gboolean gst_raw_depacketizer_check_found (GstRawDepacketizer *self,
    GError **error);

/* The likely cause of the damage so far, and its cure. */
const gchar *gst_raw_depacketizer_explain_damage (GstRawDepacketizer *self);

/* Adds `bytes` and the decoder's counters. Any thread may call it. */
void gst_raw_depacketizer_add_stats (GstRawDepacketizer *self,
    GstStructure *stats);

G_END_DECLS
