/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* rawlogicparse's sampler. */

#include "fuzz.h"

#include "gstrawlogicsampler.h"

#include <string.h>

static GByteArray *
sample (const GstRawLogicWiring *wiring, const FuzzInput *input, gsize piece)
{
  GstRawLogicSampler sampler = { .wiring = *wiring };
  GByteArray *wire = g_byte_array_new ();
  guint8 last;

  for (gsize used = 0, size; used < input->size; used += size) {
    g_autofree guint8 *bytes = NULL;

    size = MIN (piece, input->size - used);
    bytes = g_malloc (gst_raw_logic_sampler_max_bytes (size));
    g_byte_array_append (wire, bytes,
        gst_raw_logic_sampler_feed (&sampler, input->data + used, size, bytes));
  }
  if (gst_raw_logic_sampler_drain (&sampler, &last))
    g_byte_array_append (wire, &last, 1);
  return wire;
}

/* One sample at a time, as plainly as can be. */
static void
check_bits (const GstRawLogicWiring *wiring, const FuzzInput *input,
    const GByteArray *wire)
{
  gsize n_bits = 0;

  for (gsize i = 0; i < input->size; i++) {
    if (wiring->clock_channel != GST_RAW_LOGIC_NO_CLOCK) {
      guint level = input->data[i] >> wiring->clock_channel & 1;

      if (i == 0 ||
          level == (input->data[i - 1] >> wiring->clock_channel & 1u) ||
          wiring->edge ==
              (level ? GST_RAW_LOGIC_EDGE_FALLING : GST_RAW_LOGIC_EDGE_RISING))
        continue;
    }
    g_assert_cmpuint (n_bits / 8, <, wire->len);
    g_assert_cmpuint (wire->data[n_bits / 8] >> (7 - n_bits % 8) & 1, ==,
        input->data[i] >> wiring->data_channel & 1);
    n_bits++;
  }
  g_assert_cmpuint (wire->len, ==, (n_bits + 7) / 8);
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  FuzzInput input = { data, size };
  guint channels = fuzz_take_byte (&input), piece = fuzz_take_byte (&input);
  GstRawLogicWiring wiring = { channels % 8, (gint) (channels / 8 % 9) - 1,
    channels / 72 % 3 };
  g_autoptr (GByteArray) whole = sample (&wiring, &input, G_MAXSIZE);
  g_autoptr (GByteArray) split = sample (&wiring, &input, 1 + piece);

  g_assert_cmpmem (whole->data, whole->len, split->data, split->len);
  if (input.size > 0 && memcmp (input.data, "META ", MIN (input.size, 5)) != 0)
    check_bits (&wiring, &input, whole);
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  fuzz_add_seed (seeds, "\x10\x02META samplerate: 1000000\n0202131302021313",
      -1);
  fuzz_add_seed (seeds, "\x01\x06MET0123456789abcdefghijklmnop", -1);
  fuzz_add_seed (seeds, "\xA0\x09zyxwvutsrqponmlkjihgfedcba9876543210", -1);
}
