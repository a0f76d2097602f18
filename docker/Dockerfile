# From the repository's root: docker build --file docker/Dockerfile --tag sudocqual .
FROM python:3.11-slim

COPY . /source
RUN python -m pip install --no-cache-dir "/source[dask]" \
    && rm -r /source \
    && useradd --uid 10001 --create-home sudocqual \
    && install --directory --owner sudocqual /store /results

USER sudocqual
WORKDIR /home/sudocqual
ENV SUDOCQUAL_STORE=/store
VOLUME ["/store", "/results"]
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/health')"]
ENTRYPOINT ["sudocqual"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
