/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawpool.h"
#include "gstrawrows.h"

G_DECLARE_FINAL_TYPE (GstRawPool, gst_raw_pool, GST, RAW_POOL, GstBufferPool)

struct _GstRawPool {
  GstBufferPool parent;
  gboolean for_views;
};

G_DEFINE_TYPE (GstRawPool, gst_raw_pool, GST_TYPE_BUFFER_POOL);

/* Zeroed once, so that the padding of rows never shows old heap contents. */
static GstFlowReturn
gst_raw_pool_alloc_buffer (GstBufferPool *pool, GstBuffer **buffer,
    GstBufferPoolAcquireParams *params)
{
  GstFlowReturn flow = GST_BUFFER_POOL_CLASS (gst_raw_pool_parent_class)
                           ->alloc_buffer (pool, buffer, params);

  if (flow == GST_FLOW_OK)
    gst_buffer_memset (*buffer, 0, 0, gst_buffer_get_size (*buffer));
  return flow;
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
  const GstAllocationParams params = { .align = GST_RAW_CACHE_LINE - 1 };
  GstBufferPool *pool =
      gst_object_ref_sink (g_object_new (gst_raw_pool_get_type (), NULL));
  GstStructure *config = gst_buffer_pool_get_config (pool);

  gst_buffer_pool_config_set_params (config, caps, size, 0, 0);
  gst_buffer_pool_config_set_allocator (config, NULL, &params);
  gst_buffer_pool_set_config (pool, config);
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
