/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Builds CSI-2 and Mira030 LVDS streams with the emulator's writers, and
 * collects what a wire decoder makes of them. */

#pragma once

#include "emulator/wire/csi2-writer.h"
#include "emulator/wire/lvds-writer.h"

#include <gst/rawsensor/wire/decoder.h>

#define TEST_STATISTICS_SIZE 144

typedef struct {
  guint width;
  guint height;
  guint depth;
  guint16 counts[];
} TestPicture;

/* Noise with no zero in it, so that a missing row shows. Use g_free(). */
TestPicture *test_picture_new (GRand *rand, guint width, guint height,
    guint depth);

/* Both take size and depth from the picture, and the rest from `form`. */
void test_csi2_add_frame (GByteArray *wire, const TestPicture *picture,
    GstAmsCsi2Frame form);
void test_lvds_add_frame (GByteArray *wire, const TestPicture *picture,
    GstAmsLvdsFrame form);

/* From a word of each of two lanes in turn to a bit of each. */
void test_lvds_merge_bits (GByteArray *wire, guint depth);

void test_csi2_add_packet (GByteArray *wire, guint channel, guint type,
    guint value, const guint8 *payload);

/* The Mira220's statistics, with `first` in bin 0 and `last` in bin 31. One of
 * the first is clipped, if there is one, and two of the last. */
void test_statistics_write (guint8 payload[TEST_STATISTICS_SIZE], guint32 first,
    guint32 last, gboolean big_endian);

/* Replaces bits with `n_added` of `fill`: 0, 1, or -1 for noise. */
void test_wire_splice_bits (GByteArray *wire, gsize bit, gsize n_removed,
    gsize n_added, gint fill, GRand *rand);

typedef struct {
  GstRawWireFrame account; /* its pointers are stale */
  guint32 bins[32];
  guint16 counts[];
} TestWireFrame;

/* Feeds all bytes, at once or with `rand` in pieces, drains, and returns each
 * TestWireFrame. */
GPtrArray *test_wire_decode (GstRawWireDecoder *decoder, const GByteArray *wire,
    GRand *rand);

static inline const TestWireFrame *
test_wire_frame_at (const GPtrArray *frames, guint index)
{
  g_assert_cmpuint (index, <, frames->len);
  return frames->pdata[index];
}

gboolean test_wire_frame_is_flagged (const TestWireFrame *frame);

/* Whether the frame is `picture`, with no damage reported. */
gboolean test_wire_frame_is (const TestWireFrame *frame,
    const TestPicture *picture);

/* Whether it is `picture` with just these rows zero, and counted as missing. */
gboolean test_wire_frame_lacks (const TestWireFrame *frame,
    const TestPicture *picture, guint first_row, guint n_rows);

gboolean test_wire_same_frames (const GPtrArray *a, const GPtrArray *b);
