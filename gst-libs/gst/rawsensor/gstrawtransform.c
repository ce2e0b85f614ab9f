/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawtransform.h"
#include "gstrawerror.h"
#include "gstrawpool.h"

#include <gst/video/video.h>

GstFlowReturn
gst_raw_transform_submit_input_buffer (GstBaseTransform *trans,
    gboolean is_discont, GstBuffer *buffer)
{
  GstBaseTransformClass *base =
      g_type_class_peek_static (GST_TYPE_BASE_TRANSFORM);

  if (gst_pad_has_current_caps (trans->sinkpad))
    return base->submit_input_buffer (trans, is_discont, buffer);
  gst_buffer_unref (buffer);
  GST_RAW_POST_ERROR (trans, gst_raw_error_new_no_caps ());
  return GST_FLOW_NOT_NEGOTIATED;
}

void
gst_raw_transform_use_own_pool (GstQuery *query, GstCaps *caps, gsize size)
{
  g_autoptr (GstBufferPool) pool = gst_raw_pool_new (caps, size);

  while (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  gst_query_add_allocation_pool (query, pool, size, 0, 0);
}

static gboolean
configure_pool (GstBufferPool *pool, GstQuery *query, GstCaps *caps, guint size,
    guint min, guint max)
{
  GstStructure *config = gst_buffer_pool_get_config (pool);

  gst_buffer_pool_config_set_params (config, caps, size, min, max);
  if (gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL) &&
      gst_buffer_pool_has_option (pool, GST_BUFFER_POOL_OPTION_VIDEO_META))
    gst_buffer_pool_config_add_option (config,
        GST_BUFFER_POOL_OPTION_VIDEO_META);
  if (gst_buffer_pool_set_config (pool, config))
    return TRUE;

  /* The pool may have answered with a configuration that will do. */
  config = gst_buffer_pool_get_config (pool);
  if (gst_buffer_pool_config_validate_params (config, caps, size, min, max))
    return gst_buffer_pool_set_config (pool, config);
  gst_structure_free (config);
  return FALSE;
}

/* Other pools abort when memory is short, where ours gives an error. */
static gboolean
is_memory_short (gsize size)
{
  g_autofree gpointer probe = g_try_malloc (size);

  return !probe;
}

void
gst_raw_transform_use_offered_pool (GstQuery *query, GstCaps *caps, gsize size)
{
  g_autoptr (GstBufferPool) pool = NULL;
  guint offered = 0, min = 0, max = 0;

  if (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (query, 0, &pool, &offered, &min, &max);
  offered = MAX (offered, size);
  if (pool && !is_memory_short (offered) &&
      configure_pool (pool, query, caps, offered, min, max))
    gst_query_set_nth_allocation_pool (query, 0, pool, offered, min, max);
  else
    gst_raw_transform_use_own_pool (query, caps, size);
}
