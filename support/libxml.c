#include "support/libxml.h"

#include "support/diag.h"

#include <dlfcn.h>
#include <string.h>

// ISO C has no conversion from what dlsym returns to a pointer to a function.
static bool find_function(void *handle, const char *name, void *slot) {
    void *address = dlsym(handle, name);
    memcpy(slot, (const void *)&address, sizeof address);
    return address != NULL;
}

bool libxml_load(Context *context, Libxml *library) {
    void *handle = dlopen(DTAC_LIBXML_SONAME, RTLD_LAZY);
    // The build may have found it in a folder that the loader does not search.
    if (!handle)
        handle = dlopen(DTAC_LIBXML_PATH, RTLD_LAZY);
    bool found = handle != NULL;
#define X(name) found = found && find_function(handle, #name, (void *)&library->name);
    LIBXML_FUNCTIONS(X)
#undef X
    if (!found)
        diag_refuse(context, (Span){0}, "XML needs libxml2 (%s), which cannot be loaded: %s",
                    DTAC_LIBXML_SONAME, dlerror());
    return found;
}
