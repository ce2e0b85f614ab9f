/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The compression of chunks. */

#pragma once

#include "records.h"

G_BEGIN_DECLS

/* Keeps the libraries' contexts from one chunk to the next. */
typedef struct McapCodec McapCodec;

McapCodec *mcap_codec_new (void);
void mcap_codec_free (McapCodec *codec);

/* The most bytes that `size` bytes can become. */
gsize mcap_codec_bound (McapCompression compression, gsize size);

/* Both are for LZ4 and Zstandard, and return how many bytes they wrote.
 * Compression gives 0 if it fails. Decompression stops where the input ends or
 * is damaged, or the output is full. */
gsize mcap_codec_compress (McapCodec *codec, McapCompression compression,
    const guint8 *in, gsize in_size, guint8 *out, gsize out_size);
gsize mcap_codec_decompress (McapCodec *codec, McapCompression compression,
    const guint8 *in, gsize in_size, guint8 *out, gsize out_size);

G_END_DECLS
