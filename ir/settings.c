#include "ir/settings.h"

#include <string.h>

const Setting *settings_find(const SettingList *settings, const char *key) {
    for (size_t i = settings->count; i-- > 0;)
        if (strcmp(settings->items[i].key, key) == 0)
            return &settings->items[i];
    return NULL;
}
