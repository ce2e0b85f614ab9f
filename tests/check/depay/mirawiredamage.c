/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Seeded properties of the CSI-2 and Mira030 LVDS decoders. WIRE_SEEDS sets how
 * many streams each one gets. */

#include "support/mirawire.h"

#include <gst/check/gstcheck.h>
#include <gst/rawsensor/wire/csi2.h>
#include <gst/rawsensor/wire/miralvds.h>

#define N_FRAMES 6
#define DEFAULT_SEEDS 1500

enum {
  CSI2,
  LVDS,
  N_LINKS
};

typedef struct {
  GRand *rand;
  guint link;
  gboolean is_numbered;
  GByteArray *wire;
  TestPicture *pictures[N_FRAMES];
  gsize starts[N_FRAMES + 1];
} Stream;

static guint
n_seeds (void)
{
  const gchar *text = g_getenv ("WIRE_SEEDS");

  return text ? g_ascii_strtoull (text, NULL, 10) : DEFAULT_SEEDS;
}

static guint
pick (Stream *stream, guint min, guint max)
{
  return g_rand_int_range (stream->rand, min, max + 1);
}

static void
stream_init (Stream *s, guint link, guint seed)
{
  guint8 statistics[TEST_STATISTICS_SIZE];
  GstAmsCsi2Frame csi2 = { .embedded_size = sizeof (statistics) };
  GstAmsLvdsFrame lvds = { 0 };
  guint width, height, depth;

  *s = (Stream){ g_rand_new_with_seed (seed), link,
    .wire = g_byte_array_new () };
  width = 4 * pick (s, 4, 24);
  height = pick (s, 4, 12);
  depth = 2 * pick (s, 4, 6);
  s->is_numbered = pick (s, 0, 1);
  test_statistics_write (statistics, 5, width * height - 5, pick (s, 0, 1));
  csi2.virtual_channel = pick (s, 0, 1) * pick (s, 1, 3);
  csi2.line_numbers = pick (s, 0, 1);
  csi2.embedded = pick (s, 0, 1) ? statistics : NULL;
  lvds.lanes = pick (s, 1, 2);
  lvds.lsb_first = pick (s, 0, 1);
  lvds.blanking = pick (s, 0, 30);

  for (guint i = 0; i < N_FRAMES; i++) {
    s->pictures[i] = test_picture_new (s->rand, width, height, depth);
    csi2.frame_number = s->is_numbered ? i + 1 : 0;
    if (link == CSI2)
      test_csi2_add_frame (s->wire, s->pictures[i], csi2);
    else
      test_lvds_add_frame (s->wire, s->pictures[i], lvds);
    s->starts[i + 1] = s->wire->len;
  }
}

static void
stream_clear (Stream *stream)
{
  for (guint i = 0; i < N_FRAMES; i++)
    g_free (stream->pictures[i]);
  g_byte_array_unref (stream->wire);
  g_rand_free (stream->rand);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Stream, stream_clear)

static GPtrArray *
decode (Stream *stream, gboolean in_pieces)
{
  g_autoptr (GstRawWireDecoder) decoder = stream->link == CSI2
      ? gst_raw_csi2_decoder_new (NULL)
      : gst_raw_mira_lvds_decoder_new (NULL);

  GPtrArray *frames =
      test_wire_decode (decoder, stream->wire, in_pieces ? stream->rand : NULL);

  /* Statistics that damage parted from their picture. */
  for (guint i = frames->len; i-- > 0;) {
    if (test_wire_frame_at (frames, i)->account.height == 0)
      g_ptr_array_remove_index (frames, i);
  }
  return frames;
}

/* Overwrites, removes or adds a little or a lot, between two bytes. CSI-2 comes
 * in bytes, and LVDS in bits. */
static void
damage (Stream *s, gsize from, gsize to)
{
  guint unit = s->link == CSI2 ? 8 : 1, total = (to - from) * 8 / unit;
  guint most = 1u << pick (s, 0, 13);
  guint length = pick (s, 1, MIN (most, total));
  guint at = pick (s, 0, 3) ? pick (s, 0, total - length) : total - length;
  guint kind = pick (s, 0, 2);

  test_wire_splice_bits (s->wire, from * 8 + at * unit,
      kind == 0 ? 0 : length * unit, kind == 1 ? 0 : length * unit,
      (gint) pick (s, 0, 2) - 1, s->rand);
}

GST_START_TEST (test_any_split_gives_the_same_frames)
{
  for (guint seed = 0; seed < n_seeds (); seed++) {
    g_auto (Stream) stream;
    g_autoptr (GPtrArray) whole = NULL, split = NULL;

    stream_init (&stream, __i__, seed);
    for (guint i = 0; i < seed % 5; i++)
      damage (&stream, stream.wire->len / 8 * i,
          stream.wire->len / 8 * (i + 4));
    whole = decode (&stream, FALSE);
    split = decode (&stream, TRUE);
    fail_unless (test_wire_same_frames (whole, split), "seed %u", seed);
    for (guint i = 0; seed % 5 == 0 && i < N_FRAMES; i++)
      fail_unless (test_wire_frame_is (test_wire_frame_at (whole, i),
                       stream.pictures[i]),
          "seed %u, frame %u", seed, i);
  }
}
GST_END_TEST;

GST_START_TEST (test_the_frames_after_damage_are_exact)
{
  for (guint seed = 0; seed < n_seeds (); seed++) {
    g_auto (Stream) stream;
    g_autoptr (GPtrArray) frames = NULL;
    guint first, last;

    stream_init (&stream, __i__, seed);
    first = pick (&stream, 0, 2);
    last = first + pick (&stream, 0, 1);
    damage (&stream, stream.starts[first], stream.starts[last + 1]);
    frames = decode (&stream, TRUE);
    for (guint n = 1; n < N_FRAMES - last; n++)
      fail_unless (frames->len >= n &&
              test_wire_frame_is (frames->pdata[frames->len - n],
                  stream.pictures[N_FRAMES - n]),
          "seed %u, frame %u", seed, N_FRAMES - n);
  }
}
GST_END_TEST;

/* Only CSI-2 checks its pixels, and only numbers show that two frames met. */
GST_START_TEST (test_a_wrong_frame_is_flagged)
{
  for (guint seed = 0; seed < n_seeds (); seed++) {
    g_auto (Stream) stream;
    g_autoptr (GPtrArray) frames = NULL;

    stream_init (&stream, CSI2, seed);
    if (!stream.is_numbered)
      continue;
    damage (&stream, stream.starts[1], stream.starts[4]);
    frames = decode (&stream, FALSE);
    for (guint i = 0; i < frames->len; i++) {
      const TestWireFrame *frame = frames->pdata[i];
      gboolean ok = test_wire_frame_is_flagged (frame);

      for (guint n = 0; n < N_FRAMES; n++)
        ok |= test_wire_frame_is (frame, stream.pictures[n]);
      fail_unless (ok, "seed %u, frame %u", seed, i);
    }
  }
}
GST_END_TEST;

static Suite *
mirawiredamage_suite (void)
{
  Suite *suite = suite_create ("mirawiredamage");
  TCase *tc = tcase_create ("properties");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_any_split_gives_the_same_frames, 0, N_LINKS);
  tcase_add_loop_test (tc, test_the_frames_after_damage_are_exact, 0, N_LINKS);
  tcase_add_test (tc, test_a_wrong_frame_is_flagged);
  return suite;
}

GST_CHECK_MAIN (mirawiredamage);
