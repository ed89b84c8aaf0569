<?xml version="1.0" encoding="utf-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
<url><loc>https://example.com/club/blog/1995-02-01-first/</loc><lastmod>1995-02-01T00:00:00+01:00</lastmod></url>
<url><loc>https://example.com/club/blog/1995-03-01-cod/</loc><lastmod>1995-03-01T00:00:00+01:00</lastmod></url>
<url><loc>https://example.com/club/blog/1995-03-03-hours/</loc><lastmod>1995-03-03T00:00:00+01:00</lastmod></url>
<url><loc>https://example.com/club/blog/1995-03-04-aside/</loc><lastmod>1995-03-04T00:00:00+01:00</lastmod></url>
<url><loc>https://example.com/club/blog/</loc></url>
<url><loc>https://example.com/club/blog/page/2/</loc></url>
<url><loc>https://example.com/club/blog/soup/</loc><lastmod>1995-03-05T00:00:00+01:00</lastmod></url>
<url><loc>https://example.com/club/dates/</loc><lastmod>1995-04-02T01:30:00+02:00</lastmod></url>
<url><loc>https://example.com/club/includes/</loc></url>
<url><loc>https://example.com/club/</loc></url>
<url><loc>https://example.com/club/lists/</loc></url>
<url><loc>https://example.com/club/mac/</loc></url>
<url><loc>https://example.com/club/made/</loc></url>
<url><loc>https://example.com/club/menu/</loc></url>
<url><loc>https://example.com/club/soup-again/</loc><lastmod>1995-03-05T00:00:00+01:00</lastmod></url>
<url><loc>https://example.com/club/whole/</loc></url>
</urlset>
