/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "codec.h"

#include <lz4frame.h>
#include <zstd.h>

/* Sensor noise leaves higher levels little to find. */
#define ZSTD_LEVEL 1

struct McapCodec {
  ZSTD_CCtx *zstd_encoder;
  ZSTD_DCtx *zstd_decoder;
  LZ4F_dctx *lz4_decoder;
};

static const LZ4F_preferences_t lz4_preferences = {
  .frameInfo = { .blockSizeID = LZ4F_max4MB,
      .blockMode = LZ4F_blockIndependent },
};

McapCodec *
mcap_codec_new (void)
{
  return g_new0 (McapCodec, 1);
}

void
mcap_codec_free (McapCodec *codec)
{
  ZSTD_freeCCtx (codec->zstd_encoder);
  ZSTD_freeDCtx (codec->zstd_decoder);
  LZ4F_freeDecompressionContext (codec->lz4_decoder);
  g_free (codec);
}

gsize
mcap_codec_bound (McapCompression compression, gsize size)
{
  if (compression == MCAP_COMPRESSION_LZ4)
    return LZ4F_compressFrameBound (size, &lz4_preferences);
  return compression == MCAP_COMPRESSION_ZSTD ? ZSTD_compressBound (size)
                                              : size;
}

gsize
mcap_codec_compress (McapCodec *codec, McapCompression compression,
    const guint8 *in, gsize in_size, guint8 *out, gsize out_size)
{
  gsize size;

  if (compression == MCAP_COMPRESSION_LZ4) {
    size = LZ4F_compressFrame (out, out_size, in, in_size, &lz4_preferences);
    return LZ4F_isError (size) ? 0 : size;
  }
  if (!codec->zstd_encoder)
    codec->zstd_encoder = ZSTD_createCCtx ();
  if (!codec->zstd_encoder)
    return 0;
  size = ZSTD_compressCCtx (codec->zstd_encoder, out, out_size, in, in_size,
      ZSTD_LEVEL);
  return ZSTD_isError (size) ? 0 : size;
}

static gsize
decompress_lz4 (McapCodec *codec, const guint8 *in, gsize in_size, guint8 *out,
    gsize out_size)
{
  gsize read = 0, written = 0, result = 0;

  if (!codec->lz4_decoder &&
      LZ4F_isError (
          LZ4F_createDecompressionContext (&codec->lz4_decoder, LZ4F_VERSION)))
    return 0;
  while (read < in_size) {
    gsize n_in = in_size - read, n_out = out_size - written;

    result = LZ4F_decompress (codec->lz4_decoder, out + written, &n_out,
        in + read, &n_in, NULL);
    if (LZ4F_isError (result) || n_in + n_out == 0)
      break;
    read += n_in;
    written += n_out;
  }
  /* A reset would keep the content size of the unfinished frame. */
  if (result != 0)
    g_clear_pointer (&codec->lz4_decoder, LZ4F_freeDecompressionContext);
  return written;
}

/* The library refuses a window above 128 MiB before it allocates one. */
static gsize
decompress_zstd (McapCodec *codec, const guint8 *in, gsize in_size, guint8 *out,
    gsize out_size)
{
  ZSTD_inBuffer from = { in, in_size };
  ZSTD_outBuffer to = { out, out_size };
  gsize progress;

  if (!codec->zstd_decoder)
    codec->zstd_decoder = ZSTD_createDCtx ();
  if (!codec->zstd_decoder)
    return 0;
  ZSTD_DCtx_reset (codec->zstd_decoder, ZSTD_reset_session_only);
  do {
    progress = from.pos + to.pos;
    if (ZSTD_isError (ZSTD_decompressStream (codec->zstd_decoder, &to, &from)))
      break;
  } while (from.pos + to.pos > progress);
  return to.pos;
}

gsize
mcap_codec_decompress (McapCodec *codec, McapCompression compression,
    const guint8 *in, gsize in_size, guint8 *out, gsize out_size)
{
  if (compression == MCAP_COMPRESSION_LZ4)
    return decompress_lz4 (codec, in, in_size, out, out_size);
  return decompress_zstd (codec, in, in_size, out, out_size);
}
