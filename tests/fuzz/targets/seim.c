/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The SEIM decoder. Any split of the bytes gives the same frames, within the
 * size limits. */

#include "naneye.h"

#include <gst/rawsensor/wire/seim.h>

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  FuzzInput input = { data, size };
  guint piece = fuzz_take_word (&input) % 1024;
  g_autoptr (GstRawWireDecoder) decoder = gst_raw_seim_decoder_new ();
  g_autoptr (GByteArray) wire = fuzz_wire_cook (&input, NULL);

  fuzz_wire_check (decoder, wire, piece);
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  fuzz_add_naneye_seeds (seeds, TEST_SEIM, 1, (guint8[]){ 6, 0 });
}
