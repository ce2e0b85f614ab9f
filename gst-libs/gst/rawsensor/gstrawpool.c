/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawpool.h"
#include "gstrawrows.h"

G_DECLARE_FINAL_TYPE (GstRawPool, gst_raw_pool, GST, RAW_POOL, GstBufferPool)

struct _GstRawPool {
  GstBufferPool parent;
  guint size;
  gboolean for_views;
};

G_DEFINE_TYPE (GstRawPool, gst_raw_pool, GST_TYPE_BUFFER_POOL);

static gboolean
gst_raw_pool_set_config (GstBufferPool *pool, GstStructure *config)
{
  return gst_buffer_pool_config_get_params (config, NULL,
             &GST_RAW_POOL (pool)->size, NULL, NULL) &&
      GST_BUFFER_POOL_CLASS (gst_raw_pool_parent_class)
          ->set_config (pool, config);
}

/* Not from the default allocator, which aborts when memory is short. Zeroed,
 * so that the padding of rows never shows old heap contents. */
static GstFlowReturn
gst_raw_pool_alloc_buffer (GstBufferPool *pool, GstBuffer **buffer,
    GstBufferPoolAcquireParams *params)
{
  gsize size = GST_RAW_POOL (pool)->size;
  guint8 *block;

  if (size == 0) {
    *buffer = gst_buffer_new ();
    return GST_FLOW_OK;
  }
  block = g_try_malloc0 (size + GST_RAW_CACHE_LINE);
  if (!block)
    return GST_FLOW_ERROR;
  *buffer = gst_buffer_new_wrapped_full (0,
      block + -(guintptr) block % GST_RAW_CACHE_LINE, size, 0, size, block,
      g_free);
  return GST_FLOW_OK;
}

/* A pool discards a buffer whose memory is still shared, so a view gives up
 * the memory before the meta that holds the buffer. */
static void
gst_raw_pool_reset_buffer (GstBufferPool *pool, GstBuffer *buffer)
{
  if (GST_RAW_POOL (pool)->for_views) {
    gst_buffer_remove_all_memory (buffer);
    GST_BUFFER_FLAG_UNSET (buffer, GST_BUFFER_FLAG_TAG_MEMORY);
  }
  GST_BUFFER_POOL_CLASS (gst_raw_pool_parent_class)
      ->reset_buffer (pool, buffer);
}

static void
gst_raw_pool_class_init (GstRawPoolClass *klass)
{
  GST_BUFFER_POOL_CLASS (klass)->set_config = gst_raw_pool_set_config;
  GST_BUFFER_POOL_CLASS (klass)->alloc_buffer = gst_raw_pool_alloc_buffer;
  GST_BUFFER_POOL_CLASS (klass)->reset_buffer = gst_raw_pool_reset_buffer;
}

static void
gst_raw_pool_init (GstRawPool *pool)
{
}

GstBufferPool *
gst_raw_pool_new (GstCaps *caps, gsize size)
{
  GstBufferPool *pool =
      gst_object_ref_sink (g_object_new (gst_raw_pool_get_type (), NULL));
  GstStructure *config = gst_buffer_pool_get_config (pool);

  gst_buffer_pool_config_set_params (config, caps, size, 0, 0);
  gst_buffer_pool_set_config (pool, config);
  return pool;
}

GstBufferPool *
gst_raw_pool_new_active (GstCaps *caps, gsize size)
{
  GstBufferPool *pool = gst_raw_pool_new (caps, size);

  gst_buffer_pool_set_active (pool, TRUE);
  return pool;
}

GstBufferPool *
gst_raw_pool_new_for_views (void)
{
  GstBufferPool *pool = gst_raw_pool_new (NULL, 0);

  GST_RAW_POOL (pool)->for_views = TRUE;
  gst_buffer_pool_set_active (pool, TRUE);
  return pool;
}

GstBuffer *
gst_raw_pool_acquire_view (GstBufferPool *pool, GstBuffer *buffer)
{
  GstBuffer *view = NULL;

  gst_buffer_pool_acquire_buffer (pool, &view, NULL);
  gst_buffer_copy_into (view, buffer, GST_BUFFER_COPY_ALL, 0, -1);
  gst_buffer_add_parent_buffer_meta (view, buffer);
  return view;
}

void
gst_raw_pool_clear (GstBufferPool **pool)
{
  if (*pool)
    gst_buffer_pool_set_active (*pool, FALSE);
  gst_clear_object (pool);
}

GError *
gst_raw_pool_error_new (guint width, guint height)
{
  return g_error_new (GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
      "There is not enough memory for frames of %ux%u. Use a smaller size or "
      "format, or shorter queues.",
      width, height);
}

gboolean
gst_raw_buffer_may_be_uncached (GstBuffer *buffer)
{
  for (guint i = 0; i < gst_buffer_n_memory (buffer); i++) {
    GstMemory *memory = gst_buffer_peek_memory (buffer, i);

    if (!gst_memory_is_type (memory, GST_ALLOCATOR_SYSMEM) ||
        GST_MEMORY_IS_PHYSICALLY_CONTIGUOUS (memory))
      return TRUE;
  }
  return FALSE;
}
