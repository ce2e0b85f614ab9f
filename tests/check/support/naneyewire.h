/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes the NanEyeC's wire forms after its datasheet, and collects what a
 * wire decoder makes of them. A line holds one symbol in each byte, so that
 * tests can cut and splice it anywhere. */

#pragma once

#include <gst/rawsensor/wire/decoder.h>

#define TEST_NANEYE_SIZE 320
#define TEST_NANEYE_PIXELS ((gsize) TEST_NANEYE_SIZE * TEST_NANEYE_SIZE)
#define TEST_NANEYE_ROW_WORDS 328
#define TEST_NANEYE_SYNC_WORDS (4 * TEST_NANEYE_ROW_WORDS)
#define TEST_NANEYE_FRAME_WORDS 106928

typedef enum {
  TEST_SEIM,
  TEST_LVDS
} TestLink;

typedef enum {
  TEST_PART_SYNC = 1 << 0, /* and the shortest delay */
  TEST_PART_END = 1 << 1,
  TEST_PART_INTERFACE = 1 << 2, /* with two register writes */
  TEST_PARTS_ALL = 7,
  TEST_PART_POWER_UP = 1 << 3, /* SEIM's 0xAAA training */
} TestParts;

static inline guint
test_link_word_symbols (TestLink link)
{
  return link == TEST_LVDS ? 24 : 12;
}

/* Where a pixel's word begins in a frame that has its sync phase. */
static inline guint
test_link_pixel_at (TestLink link, guint y, guint x)
{
  return (TEST_NANEYE_SYNC_WORDS + y * TEST_NANEYE_ROW_WORDS + 8 + x) *
      test_link_word_symbols (link);
}

/* A picture of noise, or with a `flat` of 0 or more, of that count. */
guint16 *test_naneye_picture_new (GRand *rand, gint flat);

/* `text` has the digits 0 and 1, and spaces. */
void test_line_add_text (GByteArray *line, const gchar *text, guint times);
void test_line_add_frame (GByteArray *line, TestLink link,
    const guint16 *picture, TestParts parts);

/* Replaces symbols with `n_added` of `fill`: 0, 1, or -1 for noise. */
void test_line_splice (GByteArray *line, guint position, guint n_removed,
    guint n_added, gint fill, GRand *rand);

/* The first symbol in the top bit. The last byte is filled with zeros. */
GBytes *test_line_pack (const GByteArray *line);

typedef struct {
  gdouble ratio; /* samples a symbol */
  gdouble edge_jitter; /* each edge moves by up to this part of a symbol */
  gdouble period_jitter; /* each symbol's length differs by up to this part */
  gdouble drift; /* the ratio swings by this part, once in 100 rows */
} TestSampling;

GBytes *test_line_sample (const GByteArray *line, const TestSampling *sampling,
    GRand *rand);

typedef struct {
  GstRawWireFrame account;
  guint16 pixels[TEST_NANEYE_PIXELS];
} TestNaneyeFrame;

/* Makes the decoder add a TestNaneyeFrame to the array for each frame. */
GPtrArray *test_naneye_collect (GstRawWireDecoder *decoder);

/* Feeds all bytes, at once or with `rand` in pieces, drains, and frees the
 * decoder. */
GPtrArray *test_naneye_decode (GstRawWireDecoder *decoder, GBytes *bytes,
    GRand *rand);

/* Whether the frame is `picture`, with no damage reported. */
gboolean test_naneye_is_exact (const TestNaneyeFrame *frame,
    const guint16 *picture);

gboolean test_naneye_same_frames (const GPtrArray *a, const GPtrArray *b);
