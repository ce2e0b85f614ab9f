/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira030's LVDS decoder. Any split of the bytes gives the same frames,
 * and sound frames after any input come out exact. */

#include "wire.h"

#include "support/mirawire.h"

#include <gst/rawsensor/wire/miralvds.h>

#define RECOVERS 0x80
#define OWN_PREAMBLE 0x40

/* A sync of one lane at 8 bits. */
static void
add_sync (GByteArray *wire, FuzzInput *input)
{
  static const guint8 codes[] = { 0x80, 0x9D, 0xAB, 0xB6 };
  const guint8 sync[] = { 0xFF, 0, 0, codes[fuzz_take_byte (input) % 4] };

  g_byte_array_append (wire, sync, sizeof (sync));
}

static GByteArray *
make_frames (guint n_frames, guint depth, GstAmsLvdsFrame form)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  GByteArray *wire = g_byte_array_new ();

  for (guint i = 0; i < n_frames; i++) {
    g_autofree TestPicture *picture = test_picture_new (rand, 6, 3, depth);

    test_lvds_add_frame (wire, picture, form);
  }
  return wire;
}

static GstRawMiraLvdsOptions
take_options (FuzzInput *input, guint flags)
{
  GstRawMiraLvdsOptions options = { .lane_interleave = flags & 3,
    .height = flags >> 2 & 7 };

  if ((flags & (RECOVERS | OWN_PREAMBLE)) == OWN_PREAMBLE) {
    gsize size = 20;
    const guint8 *bytes = fuzz_take_bytes (input, &size);
    g_autofree gchar *text = g_strndup ((const gchar *) bytes, size);

    if (!text || !gst_raw_mira_lvds_parse_preamble (text, &options.preamble))
      options.preamble.n_words = 0;
  }
  return options;
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  static GByteArray *good_frames;
  FuzzInput input = { data, size };
  guint flags = fuzz_take_byte (&input), piece = fuzz_take_byte (&input);
  GstRawMiraLvdsOptions options = take_options (&input, flags);
  g_autoptr (GstRawWireDecoder) decoder =
      gst_raw_mira_lvds_decoder_new (&options);
  g_autoptr (GByteArray) wire = fuzz_wire_cook (&input, add_sync);

  if (!good_frames)
    good_frames = make_frames (5, 10, (GstAmsLvdsFrame){ .lanes = 2 });
  if (flags & RECOVERS)
    fuzz_wire_check_recovery (decoder, wire, good_frames, piece);
  else
    fuzz_wire_check (decoder, wire, piece);
  return 0;
}

/* Two lanes at 8 bits, merged bit by bit. */
static void
add_bit_merged_seed (GPtrArray *seeds)
{
  static const guint8 line[] = { 0xFF, 0xFF, 0, 0, 0, 0, 0xC0, 0x00, 1, 2, 3, 4,
    0xFF, 0xFF, 0, 0, 0, 0, 0xC3, 0xF3 };
  g_autoptr (GByteArray) recipe = g_byte_array_new ();

  g_byte_array_append (recipe, (guint8[]){ OWN_PREAMBLE, 3 }, 2);
  g_byte_array_append (recipe, (const guint8 *) "0xFFF, 000 , 0      ", 20);
  fuzz_recipe_add_bytes (recipe, line, sizeof (line));
  fuzz_recipe_add_repeat (recipe, sizeof (line), 3);
  fuzz_add_seed (seeds, recipe->data, recipe->len);
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  add_bit_merged_seed (seeds);
  for (guint i = 0; i < 12; i++) {
    g_autoptr (GByteArray) recipe = g_byte_array_new ();
    g_autoptr (GByteArray) wire = make_frames (3, 8 + i % 3 * 2,
        (GstAmsLvdsFrame){ .lanes = 1 + i % 2,
            .lsb_first = i & 2,
            .blanking = i });

    test_wire_splice_bits (wire, 0, 0, i % 8, 0, NULL);
    g_byte_array_append (recipe,
        (guint8[]){ (i & 4 ? RECOVERS : 0) | i / 3, i }, 2);
    fuzz_recipe_add_bytes (recipe, wire->data, wire->len);
    fuzz_add_seed (seeds, recipe->data, recipe->len);
  }
}
