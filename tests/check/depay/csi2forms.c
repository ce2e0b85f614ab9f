/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* CSI-2 as bridges really deliver it: with padding, sync bytes or no CRCs. */

#include "support/mirawire.h"
#include "support/pipeline.h"

#include <gst/rawsensor/wire/csi2.h>

#define N_PICTURES 4
#define N_ROUNDS 600

typedef enum {
  CRC_KEPT,
  CRC_LEFT_OUT,
  CRC_ZERO,
  CRC_SWAPPED,
} Crc;

typedef struct {
  guint n_sync; /* before each packet */
  guint n_padding; /* after each */
  guint alignment; /* if not 0, pads to a multiple of it instead */
  guint8 fill;
  Crc crc;
} Bridge;

static void
add_repeated (GByteArray *wire, guint8 byte, guint n_bytes)
{
  for (guint i = 0; i < n_bytes; i++)
    g_byte_array_append (wire, &byte, 1);
}

static GByteArray *
pass_through (const Bridge *bridge, const GByteArray *packets)
{
  GByteArray *wire = g_byte_array_new ();

  for (const guint8 *at = packets->data; at < packets->data + packets->len;) {
    gboolean is_long = (at[0] & 0x3F) >= 0x10;
    guint size = 4 + (is_long ? at[1] | at[2] << 8 : 0);

    add_repeated (wire, 0xB8, bridge->n_sync);
    g_byte_array_append (wire, at, size);
    at += size;
    for (guint i = 0; is_long && bridge->crc != CRC_LEFT_OUT && i < 2; i++)
      add_repeated (wire,
          bridge->crc == CRC_ZERO ? 0 : at[i ^ (bridge->crc == CRC_SWAPPED)],
          1);
    at += is_long ? 2 : 0;
    add_repeated (wire, bridge->fill,
        bridge->alignment ? -wire->len % bridge->alignment : bridge->n_padding);
  }
  return wire;
}

typedef struct {
  Bridge bridge;
  TestPicture *pictures[N_PICTURES];
  GByteArray *wire;
} Capture;

static void
capture_clear (Capture *capture)
{
  for (guint i = 0; i < N_PICTURES; i++)
    g_free (capture->pictures[i]);
  g_byte_array_unref (capture->wire);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Capture, capture_clear)

/* A `flat` of -1 gives pictures of noise. */
static Capture
make_capture (GRand *rand, gint flat)
{
  guint width = 4 * g_rand_int_range (rand, 9, 100);
  guint height = g_rand_int_range (rand, 4, 9);
  guint depth = 8 + 2 * g_rand_int_range (rand, 0, 3);
  g_autoptr (GByteArray) packets = g_byte_array_new ();
  GstAmsCsi2Frame form = { 0 };
  Capture capture = { 0 };
  Bridge *bridge = &capture.bridge;

  bridge->n_sync =
      g_rand_boolean (rand) ? 0 : 1 << g_rand_int_range (rand, 0, 3);
  bridge->n_padding =
      g_rand_int_range (rand, 0, g_rand_boolean (rand) ? 9 : width - 12);
  bridge->alignment =
      g_rand_boolean (rand) ? 0 : 2 << g_rand_int_range (rand, 0, 5);
  bridge->fill = g_rand_boolean (rand) ? 0xFF : 0x00;
  bridge->crc = g_rand_int_range (rand, CRC_KEPT, CRC_ZERO + 1);
  form.frame_number =
      g_rand_boolean (rand) ? g_rand_int_range (rand, 1, 65000) : 0;
  form.line_numbers = g_rand_boolean (rand);
  form.virtual_channel =
      g_rand_boolean (rand) ? 0 : g_rand_int_range (rand, 1, 4);
  for (guint i = 0; i < N_PICTURES; i++) {
    capture.pictures[i] = test_picture_new (rand, width, height, depth);
    for (guint j = 0; flat >= 0 && j < width * height; j++)
      capture.pictures[i]->counts[j] = flat & ((1 << depth) - 1);
    test_csi2_add_frame (packets, capture.pictures[i], form);
    form.frame_number += form.frame_number > 0;
  }
  capture.wire = pass_through (bridge, packets);
  return capture;
}

static GPtrArray *
decode (const GByteArray *wire, GRand *rand)
{
  g_autoptr (GstRawWireDecoder) decoder = gst_raw_csi2_decoder_new (NULL);

  return test_wire_decode (decoder, wire, rand);
}

GST_START_TEST (test_any_bridge_gives_exact_frames)
{
  static const gint flats[] = { -1, 0, 0xFFFF };

  for (guint seed = 0; seed < N_ROUNDS; seed++) {
    g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
    g_auto (Capture) capture = make_capture (rand, flats[__i__]);
    g_autoptr (GPtrArray) frames = decode (capture.wire, rand);

    fail_unless (frames->len == N_PICTURES, "seed %u: %u frames", seed,
        frames->len);
    for (guint i = 0; i < N_PICTURES; i++)
      fail_unless (test_wire_frame_is (frames->pdata[i], capture.pictures[i]),
          "seed %u, frame %u", seed, i);
  }
}
GST_END_TEST;

/* All padding may then be four zeros, as an unnumbered frame start is. */
GST_START_TEST (test_word_aligned_line_marks_without_frame_numbers)
{
  const Bridge bridge = { .alignment = 4 << __i__ % 2, .crc = __i__ / 2 };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint width = 36; width < 100; width += 4) {
    g_autofree TestPicture *picture = test_picture_new (rand, width, 8, 10);
    g_autoptr (GByteArray) packets = g_byte_array_new ();
    g_autoptr (GByteArray) wire = NULL;
    g_autoptr (GPtrArray) frames = NULL;

    for (guint i = 0; i < N_PICTURES; i++)
      test_csi2_add_frame (packets, picture,
          (GstAmsCsi2Frame){ .line_numbers = TRUE });
    wire = pass_through (&bridge, packets);
    frames = decode (wire, rand);
    fail_unless (frames->len == N_PICTURES, "width %u: %u frames", width,
        frames->len);
    for (guint i = 0; i < N_PICTURES; i++)
      fail_unless (test_wire_frame_is (frames->pdata[i], picture),
          "width %u, frame %u", width, i);
  }
}
GST_END_TEST;

GST_START_TEST (test_any_bridge_may_begin_anywhere)
{
  for (guint seed = 0; seed < N_ROUNDS; seed++) {
    g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
    g_auto (Capture) capture = make_capture (rand, -1);
    g_autoptr (GPtrArray) frames = NULL;

    g_byte_array_remove_range (capture.wire, 0,
        g_rand_int_range (rand, 0, capture.wire->len / N_PICTURES / 2));
    frames = decode (capture.wire, rand);
    fail_unless (frames->len == N_PICTURES || frames->len == N_PICTURES - 1,
        "seed %u: %u frames", seed, frames->len);
    for (guint i = 1; i <= frames->len; i++) {
      const TestWireFrame *frame = frames->pdata[frames->len - i];

      fail_unless (test_wire_frame_is (frame,
                       capture.pictures[N_PICTURES - i]) ||
              (i == N_PICTURES && test_wire_frame_is_flagged (frame)),
          "seed %u, frame %u", seed, N_PICTURES - i);
    }
  }
}
GST_END_TEST;

GST_START_TEST (test_lost_bytes_spoil_one_frame)
{
  for (guint seed = 0; seed < N_ROUNDS; seed++) {
    g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
    g_auto (Capture) capture = make_capture (rand, -1);
    guint start = capture.wire->len * 3 / 8 + g_rand_int_range (rand, 0, 30);
    g_autoptr (GPtrArray) frames = NULL;

    g_byte_array_remove_range (capture.wire, start,
        g_rand_int_range (rand, 1, 30));
    frames = decode (capture.wire, rand);
    fail_unless (frames->len == N_PICTURES, "seed %u: %u frames", seed,
        frames->len);
    for (guint i = 0; i < N_PICTURES; i++) {
      /* Without CRCs, padding can stand in for the lost pixels unnoticed. */
      gboolean is_excused = i == 1 &&
          (test_wire_frame_is_flagged (frames->pdata[i]) ||
              capture.bridge.crc != CRC_KEPT);

      fail_unless (is_excused ||
              test_wire_frame_is (frames->pdata[i], capture.pictures[i]),
          "seed %u, frame %u", seed, i);
    }
  }
}
GST_END_TEST;

/* With zeros around it, a mark may look like another one a byte or two away. */
GST_START_TEST (test_every_frame_number_with_padding)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autofree TestPicture *tiny = test_picture_new (rand, 4, 1, 10);
  g_autoptr (GByteArray) packets = g_byte_array_new ();
  g_autoptr (GByteArray) wire = NULL;
  g_autoptr (GPtrArray) frames = NULL;

  for (guint number = 1; number <= G_MAXUINT16; number++)
    test_csi2_add_frame (packets, tiny,
        (GstAmsCsi2Frame){ .frame_number = number });
  wire = pass_through (&(Bridge){ .n_padding = 1 << __i__ }, packets);
  frames = decode (wire, NULL);
  for (guint i = 0; i < G_MAXUINT16; i++) {
    g_assert_cmpuint (test_wire_frame_at (frames, i)->account.number, ==,
        i + 1);
    g_assert_true (test_wire_frame_is (frames->pdata[i], tiny));
  }
}
GST_END_TEST;

/* It looks like the first row of a capture without CRCs. */
GST_START_TEST (test_a_first_row_that_lost_two_bytes_is_flagged)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autofree TestPicture *picture = test_picture_new (rand, 16, 4, 10);
  g_autoptr (GByteArray) wire = g_byte_array_new ();
  g_autoptr (GPtrArray) frames = NULL;

  test_csi2_add_frame (wire, picture, (GstAmsCsi2Frame){ 0 });
  g_byte_array_remove_range (wire, 10, 2);
  frames = decode (wire, rand);
  fail_unless (test_wire_frame_is_flagged (test_wire_frame_at (frames, 0)));
}
GST_END_TEST;

static TestPipeline *
run_depay (const GByteArray *wire, const gchar *rest)
{
  g_autofree gchar *path = test_file_new ("capture", wire->data, wire->len);
  TestPipeline *run =
      test_pipeline_new ("filesrc location=%s ! csi2depay %s", path, rest);

  test_pipeline_run_ok (run);
  return run;
}

/* RAW14 as V4L2's documentation of SRGGB14P lays it out. */
GST_START_TEST (test_raw14_and_raw16)
{
  static const guint8 payloads[2][8] = { { 0xFF, 0x00, 0x80, 0x12, 0x7F, 0xA0,
                                             0xD2 },
    { 0xFF, 0xFE, 0x00, 0x01, 0x80, 0x2A, 0x12, 0x34 } };
  static const guint16 expected[2][4] = { { 0x3FFF, 0x0001, 0x202A, 0x04B4 },
    { 0xFFFE, 0x0001, 0x802A, 0x1234 } };
  guint form = __i__ % 2;
  g_autoptr (GByteArray) wire = g_byte_array_new ();
  g_autoptr (TestPipeline) run = NULL;
  g_autofree guint16 *counts = NULL;
  GstRawInfo info;

  test_csi2_add_packet (wire, 0, 0x00, 1, NULL);
  for (guint y = 0; y < 2; y++)
    test_csi2_add_packet (wire, 0, 0x2D + form, 7 + form, payloads[form]);
  test_csi2_add_packet (wire, 0, 0x01, 1, NULL);
  run = run_depay (wire,
      __i__ / 2 ? "color-filter=rggb ! rawunpack" : "! rawunpack");
  counts = test_sample_get_counts (run->samples->pdata[0], &info);
  assert_equals_int (info.depth, 14 + 2 * form);
  assert_equals_int (info.width * info.height, 8);
  fail_unless (memcmp (counts + 4, expected[form], sizeof (expected[0])) == 0);
}
GST_END_TEST;

GST_START_TEST (test_one_warning_names_the_cause)
{
  static const struct {
    Bridge bridge;
    const gchar *cause;
  } cases[] = {
    { { .crc = CRC_SWAPPED }, "Most rows fail their CRC" },
    { { .n_padding = 12, .fill = 0x55 }, "Stray bytes" },
  };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autofree TestPicture *picture = test_picture_new (rand, 64, 8, 10);
  g_autoptr (GByteArray) packets = g_byte_array_new ();
  g_autoptr (GByteArray) wire = NULL;
  g_autoptr (TestPipeline) run = NULL;

  for (guint i = 0; i < 9; i++)
    test_csi2_add_frame (packets, picture,
        (GstAmsCsi2Frame){ .frame_number = i + 1 });
  wire = pass_through (&cases[__i__].bridge, packets);
  run = run_depay (wire, "");
  fail_unless (test_pipeline_has_warning (run, cases[__i__].cause));
  assert_equals_int (test_pipeline_count_warnings (run), 1);
}
GST_END_TEST;

static Suite *
csi2forms_suite (void)
{
  Suite *suite = suite_create ("csi2forms");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_any_bridge_gives_exact_frames, 0, 3);
  tcase_add_loop_test (tc, test_word_aligned_line_marks_without_frame_numbers,
      0, 6);
  tcase_add_test (tc, test_any_bridge_may_begin_anywhere);
  tcase_add_test (tc, test_lost_bytes_spoil_one_frame);
  tcase_add_loop_test (tc, test_every_frame_number_with_padding, 0, 3);
  tcase_add_test (tc, test_a_first_row_that_lost_two_bytes_is_flagged);
  tcase_add_loop_test (tc, test_raw14_and_raw16, 0, 4);
  tcase_add_loop_test (tc, test_one_warning_names_the_cause, 0, 2);
  return suite;
}

GST_CHECK_MAIN (csi2forms);
