/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:provider-amsdeviceprovider
 * @title: amsdeviceprovider
 *
 * Lists the Miras that have a kernel driver and follows them as they come and
 * go. It writes to no device. With GST_AMS_PROBE_TEENSY=1 in the environment it
 * also asks each idle Teensy whether it is a NanEyeC bridge.
 *
 * |[
 * gst-device-monitor-1.0 --follow Video/Source
 * ]|
 */

#include "config.h"

#include "gstamsdeviceprovider.h"

#include "discovery.h"
#include "transports/hotplug.h"

struct _GstAmsSensorDevice {
  GstDevice parent;
  gchar *id;
  gchar *factory;
  gchar *device;
};

G_DEFINE_TYPE (GstAmsSensorDevice, gst_ams_sensor_device, GST_TYPE_DEVICE);

static GstElement *
gst_ams_sensor_device_create_element (GstDevice *device, const gchar *name)
{
  GstAmsSensorDevice *self = GST_AMS_SENSOR_DEVICE (device);
  GstElement *element = gst_element_factory_make (self->factory, name);

  if (element)
    g_object_set (element, "device", self->device, NULL);
  return element;
}

static gboolean
gst_ams_sensor_device_reconfigure_element (GstDevice *device,
    GstElement *element)
{
  GstAmsSensorDevice *self = GST_AMS_SENSOR_DEVICE (device);
  GstElementFactory *factory = gst_element_get_factory (element);

  if (!factory || !g_str_equal (GST_OBJECT_NAME (factory), self->factory))
    return FALSE;
  g_object_set (element, "device", self->device, NULL);
  return TRUE;
}

static void
gst_ams_sensor_device_finalize (GObject *object)
{
  GstAmsSensorDevice *self = GST_AMS_SENSOR_DEVICE (object);

  g_free (self->id);
  g_free (self->factory);
  g_free (self->device);
  G_OBJECT_CLASS (gst_ams_sensor_device_parent_class)->finalize (object);
}

static void
gst_ams_sensor_device_class_init (GstAmsSensorDeviceClass *klass)
{
  GstDeviceClass *device_class = GST_DEVICE_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = gst_ams_sensor_device_finalize;
  device_class->create_element = gst_ams_sensor_device_create_element;
  device_class->reconfigure_element = gst_ams_sensor_device_reconfigure_element;
}

static void
gst_ams_sensor_device_init (GstAmsSensorDevice *self)
{
}

static GstCaps *
get_template_caps (const gchar *name)
{
  g_autoptr (GstElementFactory) factory = gst_element_factory_find (name);

  return gst_static_pad_template_get_caps (
      gst_element_factory_get_static_pad_templates (factory)->data);
}

static GstDevice *
new_device (const GstAmsFound *found)
{
  g_autoptr (GstCaps) caps = found->caps ? gst_caps_ref (found->caps)
                                         : get_template_caps (found->factory);
  GstAmsSensorDevice *self = g_object_new (GST_TYPE_AMS_SENSOR_DEVICE,
      "display-name", found->title, "device-class", "Video/Source", "caps",
      caps, "properties", found->properties, NULL);

  self->id = g_strdup (found->id);
  self->factory = g_strdup (found->factory);
  self->device = g_strdup (found->device);
  return GST_DEVICE (self);
}

struct _GstAmsDeviceProvider {
  GstDeviceProvider parent;
  GstAmsHotplug *hotplug;

  GMutex lock; /* held through a scan and its announcements */
  GstAmsDiscovery *discovery;
  GHashTable *listed; /* the devices by their ids, while started */
};

G_DEFINE_TYPE (GstAmsDeviceProvider, gst_ams_device_provider,
    GST_TYPE_DEVICE_PROVIDER);
GST_DEVICE_PROVIDER_REGISTER_DEFINE (amsdeviceprovider, "amsdeviceprovider",
    GST_RANK_PRIMARY, GST_TYPE_AMS_DEVICE_PROVIDER);

static GList *
gst_ams_device_provider_probe (GstDeviceProvider *provider)
{
  GstAmsDeviceProvider *self = GST_AMS_DEVICE_PROVIDER (provider);
  g_autoptr (GPtrArray) all = NULL;
  GList *devices = NULL;

  g_mutex_lock (&self->lock);
  all = gst_ams_discovery_scan (self->discovery, NULL);
  g_mutex_unlock (&self->lock);
  for (guint i = all->len; i-- > 0;)
    devices = g_list_prepend (devices, new_device (all->pdata[i]));
  return devices;
}

static gboolean
has_id (gconstpointer found, gconstpointer id)
{
  return g_str_equal (((const GstAmsFound *) found)->id, id);
}

static gboolean
update (gpointer data, GCancellable *cancellable)
{
  GstAmsDeviceProvider *self = data;
  g_autoptr (GPtrArray) all = NULL;
  GHashTableIter iter;
  gpointer id, device;
  gboolean complete;

  g_mutex_lock (&self->lock);
  all = gst_ams_discovery_scan (self->discovery, cancellable);
  g_hash_table_iter_init (&iter, self->listed);
  while (g_hash_table_iter_next (&iter, &id, &device)) {
    if (!g_ptr_array_find_with_equal_func (all, id, has_id, NULL)) {
      g_hash_table_iter_remove (&iter);
      gst_device_provider_device_remove (data, device);
    }
  }
  for (guint i = 0; i < all->len; i++) {
    const GstAmsFound *found = all->pdata[i];

    if (!g_hash_table_contains (self->listed, found->id)) {
      device = new_device (found);
      g_hash_table_insert (self->listed, g_strdup (found->id), device);
      gst_device_provider_device_add (data, device);
    }
  }
  complete = gst_ams_discovery_is_complete (self->discovery);
  g_mutex_unlock (&self->lock);
  return complete;
}

static gboolean
gst_ams_device_provider_start (GstDeviceProvider *provider)
{
  GstAmsDeviceProvider *self = GST_AMS_DEVICE_PROVIDER (provider);

  self->hotplug = gst_ams_hotplug_new (update, self);
  if (!update (self, NULL))
    gst_ams_hotplug_retry (self->hotplug);
  return TRUE;
}

/* The base class drops the devices. */
static void
gst_ams_device_provider_stop (GstDeviceProvider *provider)
{
  GstAmsDeviceProvider *self = GST_AMS_DEVICE_PROVIDER (provider);

  g_clear_pointer (&self->hotplug, gst_ams_hotplug_free);
  g_hash_table_remove_all (self->listed);
}

static void
gst_ams_device_provider_finalize (GObject *object)
{
  GstAmsDeviceProvider *self = GST_AMS_DEVICE_PROVIDER (object);

  gst_ams_device_provider_stop (GST_DEVICE_PROVIDER (object));
  g_hash_table_unref (self->listed);
  gst_ams_discovery_free (self->discovery);
  g_mutex_clear (&self->lock);
  G_OBJECT_CLASS (gst_ams_device_provider_parent_class)->finalize (object);
}

static void
gst_ams_device_provider_class_init (GstAmsDeviceProviderClass *klass)
{
  GstDeviceProviderClass *provider_class = GST_DEVICE_PROVIDER_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = gst_ams_device_provider_finalize;
  provider_class->probe = gst_ams_device_provider_probe;
  provider_class->start = gst_ams_device_provider_start;
  provider_class->stop = gst_ams_device_provider_stop;
  gst_device_provider_class_set_static_metadata (provider_class,
      "ams OSRAM sensor provider", "Source/Video",
      "Lists Miras on V4L2 and NanEyeCs on Teensy bridges",
      "gst-plugins-ams contributors");
}

static void
gst_ams_device_provider_init (GstAmsDeviceProvider *self)
{
  g_mutex_init (&self->lock);
  self->discovery = gst_ams_discovery_new ();
  self->listed = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
}
