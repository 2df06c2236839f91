/* NativeAOT fixes the instruction set when it builds, so there is one engine for each level, beside this library.
 * This file loads the best that the processor can run. */
#ifndef _WIN32
#define _GNU_SOURCE
#endif
#include "engine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "processor.h"

enum { MOST_PATH = 4096 };
static char failure[MOST_PATH + 512];
static void load(void);

#ifdef _WIN32
#include <windows.h>

static void* open_beside(const char* name) {
    static wchar_t path[MOST_PATH];
    HMODULE self;
    DWORD flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    if (!GetModuleHandleExW(flags, (LPCWSTR)failure, &self) || !GetModuleFileNameW(self, path, MOST_PATH - 64))
        return NULL;
    _snwprintf(wcsrchr(path, L'\\') + 1, 63, L"%hs", name);
    return LoadLibraryW(path);
}
static hc_function find(void* engine, const char* name) { return (hc_function)GetProcAddress(engine, name); }
static const char* reason(void) { return "LoadLibrary failed"; }
static BOOL CALLBACK load_for_windows(PINIT_ONCE once, PVOID in, PVOID* out) {
    (void)once;
    (void)in;
    (void)out;
    load();
    return TRUE;
}
static void load_once(void) {
    static INIT_ONCE once = INIT_ONCE_STATIC_INIT;
    InitOnceExecuteOnce(&once, load_for_windows, NULL, NULL);
}

#else
#include <dlfcn.h>
#include <pthread.h>

static char* own_path;

/* Found as the library is loaded, because a relative path would not survive a change of directory. */
__attribute__((constructor)) static void find_self(void) {
    Dl_info self;
    if (dladdr(failure, &self)) own_path = realpath(self.dli_fname, NULL);
}

static void* open_beside(const char* name) {
    char path[MOST_PATH];
    if (!own_path) find_self();
    if (!own_path) return NULL;
    snprintf(path, sizeof path, "%.*s/%s", (int)(strrchr(own_path, '/') - own_path), own_path, name);
    return dlopen(path, RTLD_NOW | RTLD_LOCAL);
}
static hc_function find(void* engine, const char* name) {
    hc_function function;
    void* address = dlsym(engine, name);
    memcpy(&function, &address, sizeof function);
    return function;
}
static const char* reason(void) {
    const char* text = dlerror();
    return text ? text : "the library's own path is unknown";
}
static void load_once(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
}
#endif

static void load(void) {
    char name[64];
    void* engine = NULL;
    for (const char* const* level = hc_runnable_engines(); *level && !engine; level++) {
        snprintf(name, sizeof name, HC_ENGINE_PREFIX "%s" HC_ENGINE_SUFFIX, *level);
        engine = open_beside(name);
    }
    if (!engine) {
        snprintf(failure, sizeof failure,
                 "No engine for this processor could be loaded (%s). Install %s beside the library.", reason(), name);
        return;
    }
    for (int i = 0; hc_function_names[i]; i++) {
        if (!(hc_functions[i] = find(engine, hc_function_names[i])))
            snprintf(failure, sizeof failure, "%s lacks %s, so it is of another version. Install the library again.",
                     name, hc_function_names[i]);
    }
}

hc_function hc_engine_function(int index) {
    load_once();
    return failure[0] ? NULL : hc_functions[index];
}

const char* hc_engine_failure(void) { return failure; }
