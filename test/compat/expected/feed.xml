<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="de-DE">
<title>News</title>
<id>https://example.com/club/feed.xml</id>
<link rel="self" type="application/atom+xml" href="https://example.com/club/feed.xml"/>
<link rel="alternate" type="text/html" href="https://example.com/club/"/>
<updated>1995-03-05T00:00:00+01:00</updated>
<author><name>The club</name></author>
<entry>
<title>Soup</title>
<id>https://example.com/club/blog/soup/</id>
<link rel="alternate" type="text/html" href="https://example.com/club/blog/soup/"/>
<published>1995-03-02T00:00:00+01:00</published>
<updated>1995-03-05T00:00:00+01:00</updated>
<author><name>Kitchen</name></author>
<category term="Fish"/>
<category term="Soup"/>
<summary>A warm one</summary>
<content type="html">&lt;h2 id=&quot;stock&quot;&gt;Stock&lt;/h2&gt;
</content>
</entry>
<entry>
<title>Cod</title>
<id>https://example.com/club/blog/1995-03-01-cod/</id>
<link rel="alternate" type="text/html" href="https://example.com/club/blog/1995-03-01-cod/"/>
<published>1995-03-01T00:00:00+01:00</published>
<updated>1995-03-01T00:00:00+01:00</updated>
<author><name>Kitchen</name></author>
<author><name>Bar</name></author>
<category term="Fish"/>
<summary>All about cod</summary>
<content type="html">&lt;h1 id=&quot;cod&quot;&gt;Cod&lt;/h1&gt;
&lt;p&gt;Cod and &lt;a href=&quot;https://example.com/club/blog/soup/&quot;&gt;soup&lt;/a&gt;.&lt;/p&gt;
</content>
</entry>
</feed>
