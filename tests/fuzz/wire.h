/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the targets of the wire decoders share. A fuzzer finds neither a CRC nor
 * 320 rows by chance, so an input is a recipe for a stream. */

#pragma once

#include "fuzz.h"

#include <gst/rawsensor/wire/decoder.h>

typedef enum {
  FUZZ_STEP_BYTES, /* a length, and as many bytes */
  FUZZ_STEP_REPEAT, /* a length and a count: repeats the stream's last bytes */
  FUZZ_STEP_ITEM, /* whatever the target makes of the input */
  FUZZ_N_STEPS
} FuzzStep;

typedef void (*FuzzItemFunc) (GByteArray *wire, FuzzInput *input);

/* Follows the rest of the input. `add_item` may be NULL. */
GByteArray *fuzz_wire_cook (FuzzInput *input, FuzzItemFunc add_item);

void fuzz_recipe_add_bytes (GByteArray *recipe, gconstpointer data,
    guint16 size);
void fuzz_recipe_add_repeat (GByteArray *recipe, guint16 size, guint16 count);

typedef struct {
  guint n_frames;
  guint32 digest; /* of all frames */
  guint32 last_digest; /* of the last picture's rows, size and damage */
} FuzzDecoded;

/* Feeds and drains. A `piece` of 0 feeds all at once. */
FuzzDecoded fuzz_wire_decode (GstRawWireDecoder *decoder,
    const GByteArray *wire, guint piece);

/* Probes, and checks that pieces give the same frames as the whole. */
FuzzDecoded fuzz_wire_check (GstRawWireDecoder *decoder, const GByteArray *wire,
    guint piece);

/* The same with `frames` after `wire`. Their last must then be as it is when
 * they come alone. */
void fuzz_wire_check_recovery (GstRawWireDecoder *decoder, GByteArray *wire,
    const GByteArray *frames, guint piece);
